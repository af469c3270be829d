"""One pitch of a course of blocks, as the rectangle that is solved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import shapely

from blocksim.arrays import BoolArray
from blocksim.errors import GeometryError
from blocksim.model.geometry.air_layers import PLACEHOLDER, PLACEHOLDER_MATERIAL, with_air_layers
from blocksim.model.geometry.joints import Gaps, find_gaps, split_by_spans
from blocksim.model.geometry.outline import Outline
from blocksim.model.geometry.overlay import compose_section
from blocksim.model.geometry.patches import Patch
from blocksim.model.geometry.periodic import wrapped
from blocksim.model.geometry.section import Polygons, Section
from blocksim.model.keys.values import METRES_PER_UNIT
from blocksim.model.materials import Material, find_material
from blocksim.model.tables.wall import HEAD_JOINT, Span, Wall

_MOST_LEVELLED = 0.02
"""Share of the section that grooves solved as solid may take without a warning."""


@dataclass(frozen=True, eq=False)
class Course:
    """One block with its share of the joints, as patches where they were drawn; in metres."""

    pitch: float
    start: float
    """The drawn x of the rectangle's left end."""
    patches: list[Patch]
    levelled_area: float
    """Of the grooves that are solved as the block's own material."""
    warnings: tuple[str, ...]
    periodic: bool = False
    emissivity: tuple[float, float] = (0.9, 0.9)
    """Of the two sides of an air layer."""
    air: tuple[shapely.Polygon, ...] = ()
    """The air beside the outline."""
    aliases: dict[str, Material] = field(default_factory=dict)
    """Materials that the patches know by a further name."""

    def between_layers(
        self,
        wall: Wall,
        thickness: float,
        skeleton: str,
        materials: Mapping[str, Material],
        unit: float,
    ) -> Section:
        """The section of this course of `skeleton`, `thickness` m thick, with a wall's layers."""
        patches, totals = list(self.patches), []
        for side, face, outwards in (("inside", 0.0, -1), ("outside", thickness, 1)):
            layers = wall.layers(side)
            depths = np.cumsum([0.0, *(layer.thickness * unit for layer in layers.values())])
            levels = face + outwards * depths
            boxes = shapely.box(self.start, levels[:-1], self.start + self.pitch, levels[1:])
            for index, (key, layer) in enumerate(layers.items()):
                if layer.thickness:
                    filling = layer.filling(key, materials)
                    name = PLACEHOLDER if filling is None else filling
                    patches.append(Patch(boxes[index : index + 1], key, name))
            totals.append(float(depths[-1]))
        section = compose_section(
            self.pitch,
            totals[0] + thickness + totals[1],
            skeleton,
            patches,
            wall.materials(materials) | self.aliases | PLACEHOLDER_MATERIAL,
            unit,
            periodic=self.periodic,
            start=self.start,
            block_face=totals[0],
        )
        return replace(
            with_air_layers(section, self.emissivity),
            levelled_area=self.levelled_area,
            warnings=self.warnings + section.warnings,
            joint_air=_mostly_within(section, self.air),
        )


def _mostly_within(section: Section, drawn: Sequence[shapely.Polygon]) -> tuple[int, ...]:
    """The cavities of which some drawn polygons cover more than half."""
    if len(drawn) == 0:
        return ()
    moved = shapely.transform(np.array(drawn), lambda points: points - section.origin)
    pieces, _ = wrapped(moved, section.width, section.noise)
    cavity, piece = shapely.STRtree(pieces).query(section.cavities, predicate="intersects")
    shared = shapely.area(shapely.intersection(section.cavities[cavity], pieces[piece]))
    covered = np.bincount(cavity, shared, len(section.cavities))
    return tuple(np.flatnonzero(covered > section.cavity_areas / 2).tolist())


def with_holes(
    outline: Outline, patches: list[Patch], unit: float, emissivity: tuple[float, float]
) -> list[Patch]:
    """The outline's holes, then the patches (in metres). Raises for a patch that leaves it."""
    if patches and not outline.is_rectangle:
        _check_within(outline, patches, unit)
    if len(outline.holes) == 0:
        return patches
    holes = shapely.transform(outline.holes, lambda points: points * unit)
    clearance = float(shapely.minimum_clearance(holes).min())
    return [Patch(holes, "a hole of block.outline", None, emissivity, clearance), *patches]


def _check_within(outline: Outline, patches: Sequence[Patch], unit: float) -> None:
    polygons = shapely.transform(_all_polygons(patches), lambda points: points / unit)
    leaving = np.flatnonzero(~outline.holds(polygons))
    if len(leaving):
        ends = np.cumsum([len(patch.polygons) for patch in patches])
        label = patches[int(np.searchsorted(ends, leaving[0], "right"))].label
        x, y = polygons[leaving[0]].difference(outline.shell).point_on_surface().coords[0]
        raise GeometryError(
            f"{label} leaves the block's outline at ({x:.4g}, {y:.4g}); move it or make it smaller",
            [(x, y)],
        )


def lay_course(
    outline: Outline,
    patches: Sequence[Patch],
    units: str,
    emissivity: tuple[float, float],
    wall: Wall,
    materials: Mapping[str, Material],
    periodic: bool,
) -> Course:
    """Set a block, painted with `patches` (in metres), between its neighbours in a wall.

    What the outline leaves free holds the head joint's mortar or fill, a first layer, or else air.
    """
    unit = METRES_PER_UNIT[units]
    joint = wall.head_joint
    joint_width = joint.width if joint else 0.0
    spans = joint.spans(HEAD_JOINT, outline.thickness, materials) if joint else []
    pitch = outline.pitch + joint_width
    gaps, span = split_by_spans(find_gaps(outline, pitch, unit), spans, outline.noise)
    filled = np.array([*(each.filling is not None for each in spans), False])[span]
    grooves = gaps.shallow & ~filled
    air = ~gaps.shallow & ~filled
    levelled = grooves.copy()

    def patch(chosen: BoolArray, label: str, material: str | None) -> Patch:
        polygons = shapely.transform(gaps.polygons[chosen], lambda points: points * unit)
        return Patch(polygons, label, material, emissivity)

    recesses = air & (span < 0)
    airs = [
        patch(recesses, "the air beside the outline", None),
        patch(air & ~recesses, f"the air in {HEAD_JOINT}", None),
    ]
    painted = [*patches, *airs]
    for side, on_face in (("inside", gaps.on_inside), ("outside", gaps.on_outside)):
        layers = wall.layers(side)
        key = next((key for key, layer in layers.items() if layer.thickness), None)
        if key and (plaster := layers[key].filling(key, materials)) is not None:
            painted.append(patch(grooves & on_face, key, plaster))
            levelled &= ~on_face
    alias = _mortar_apart(patches, spans, wall, materials)
    painted += [
        patch(span == index, HEAD_JOINT, HEAD_JOINT if alias and each.is_mortar else each.filling)
        for index, each in enumerate(spans)
        if each.filling is not None
    ]

    start = (outline.left_end - joint_width / 2) * unit
    levelled_area = float(shapely.area(gaps.polygons[levelled]).sum())
    warnings = _warnings(gaps, recesses, levelled_area / (pitch * outline.thickness), units)
    return Course(
        pitch * unit,
        start,
        painted,
        levelled_area * unit**2,
        warnings,
        periodic,
        emissivity,
        tuple(_all_polygons(airs)),
        alias,
    )


def _mortar_apart(
    patches: Sequence[Patch], spans: Sequence[Span], wall: Wall, materials: Mapping[str, Material]
) -> dict[str, Material]:
    """A second name for the head joint's mortar, where an insert is of the same material.

    A bed joint on the webs covers the head joint but not the inserts, and tells them by name.
    """
    mortar = next((span.filling for span in spans if span.is_mortar), None)
    if mortar in (None, HEAD_JOINT) or not wall.bed_joint or wall.bed_joint.cover != "webs":
        return {}
    name, material = find_material(str(mortar), materials)
    inserts = {find_material(each.material, materials)[0] for each in patches if each.material}
    return {HEAD_JOINT: material} if name in inserts else {}


def _all_polygons(patches: Sequence[Patch]) -> Polygons:
    return np.concatenate([np.empty(0, object), *(patch.polygons for patch in patches)])


def _warnings(gaps: Gaps, air: BoolArray, levelled_share: float, units: str) -> tuple[str, ...]:
    turn = "If the faces are drawn left and right, turn the drawing with rotate = 90."
    warnings = []
    if (gaps.wide_open & air).any():
        recess = gaps.polygons[gaps.wide_open & air][0]
        x, y = recess.point_on_surface().coords[0]
        warnings.append(
            f"The recess at ({x:.4g}, {y:.4g}) {units} is open to a face, but was solved as an "
            "enclosed cavity, as it would be behind plaster. If it is a joint, check that the "
            f"tongue fits the groove. {turn}"
        )
    if levelled_share > _MOST_LEVELLED:
        warnings.append(
            f"Grooves in the faces, {100 * levelled_share:.1f} % of the section, were solved as "
            f"the block's own material. {turn}"
        )
    return tuple(warnings)
