"""What a mesh has to follow: the section's edges, and only half of them where it is symmetric."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from blocksim.arrays import ComplexArray, FloatArray, IntArray
from blocksim.model.geometry.noding import ring_segments
from blocksim.model.geometry.section import Section

_UNLIKE = 1.5
"""The ratio of conductivities from which two materials at the surface need finer cells."""
_AT_BARE_JOINTS = 0.004
"""m. The surface changes over λ·Rsi, which is 10 mm in the best insulating blocks."""


@dataclass(frozen=True, eq=False)
class Plan:
    """The edges of a whole section, and the part of it, from x = 0 to `width`, to be meshed."""

    start: ComplexArray
    end: ComplexArray
    region: IntArray
    """The region on the left of each edge."""
    conductivity: FloatArray
    """Roughly that of each region, which tells how singular its corners are."""
    width: float
    thickness: float
    noise: float
    mirror: IntArray | None
    """Each region's mirror image, where only the left half is meshed."""
    y_lines: FloatArray
    """Further y at which nodes are wanted."""
    periodic: bool
    """Whether the mesh's ends are joined. Those of a half model are lines of symmetry instead."""
    longest_first_step: float = math.inf
    """Where the inside surface needs one: along x beside the edges that meet it, and in z."""

    @property
    def regions(self) -> int:
        """How many there are."""
        return len(self.conductivity)

    @property
    def stand_in(self) -> IntArray:
        """For each region, the one whose state it has: itself, or its mirror image."""
        own = np.arange(self.regions)
        return own if self.mirror is None else np.minimum(own, self.mirror)

    @property
    def on_inside(self) -> FloatArray:
        """The ascending x at which regions meet the inside face."""
        return np.unique(self.start.real[self.start.imag == 0])

    @property
    def layered(self) -> bool:
        """Whether the section is the same at every x."""
        if self.mirror is None:
            return False
        step = self.end - self.start
        on_an_end = (self.start.real <= self.noise) | (self.start.real > self.width + self.noise)
        along_an_end = on_an_end & (np.abs(step.real) <= self.noise)
        level = np.abs(step.imag) <= self.noise
        return bool((level | along_an_end).all())


def plan_of(section: Section, conductivity: FloatArray, y_lines: Sequence[float] = ()) -> Plan:
    """The plan of a section, with nodes at the kinks of its materials and at further `y_lines`."""
    segments, polygon = ring_segments(shapely.orient_polygons(section.polygons))
    start, end = segments.reshape(-1, 4).view(complex).T
    real = start != end
    start, end, region = start[real], end[real], polygon[real] + 1
    mirror = _mirror_images(section, start, end, region)
    return Plan(
        start,
        end,
        region,
        conductivity,
        section.width if mirror is None else section.width / 2,
        section.thickness,
        section.noise,
        mirror,
        np.array([y for y in (*kinks_of(section), *y_lines) if 0 < y < section.thickness]),
        section.periodic and mirror is None,
    )


def for_bare_joints(plan: Plan, others: FloatArray | None = None) -> Plan:
    """A wall's plan, with finer cells where unlike materials come out at its inside surface.

    The coldest spot lies there, and adds too little to the bracket for refinement to find it.
    `others` are the conductivities at that surface in other levels.
    """
    on_face = (plan.start.imag == 0) & (plan.end.imag == 0)
    regions = plan.region[on_face]
    whole_width = plan.width * (1 if plan.mirror is None else 2)
    if np.abs(plan.end - plan.start)[on_face].sum() < whole_width - plan.noise:
        regions = np.append(regions, 0)
    present = np.append(plan.conductivity[regions], [] if others is None else others)
    if present.max() < _UNLIKE * present.min():
        return plan
    step = min(_AT_BARE_JOINTS, plan.thickness / 20)
    return replace(plan, y_lines=np.append(plan.y_lines, [step, 4 * step]), longest_first_step=step)


def kinks_of(section: Section) -> list[float]:
    """The y at which the conductivity of one of its materials has a kink, m."""
    materials = section.materials.values()
    return [section.block_face + y * section.unit for own in materials for y in own.kinks()]


def _mirror_images(
    section: Section, start: ComplexArray, end: ComplexArray, region: IntArray
) -> IntArray | None:
    """Pair each edge with its mirror image by sorting; one missed by rounding costs only time."""
    # An odd step, so that round coordinates do not fall on the border between two keys.
    step = 0.01370359 * section.noise
    middle = (start + end - section.width) / (2 * step)
    across, through = np.rint(middle.real), np.rint(middle.imag)
    filling = section.material_index[region]
    order, image = np.lexsort((filling, across, through)), np.lexsort((filling, -across, through))
    # Mirroring reverses the way round, so an edge's start becomes its image's end.
    apart = np.abs(start[order] + end[image].conj() - section.width)
    apart += np.abs(end[order] + start[image].conj() - section.width)
    if (apart > step).any() or (filling[order] != filling[image]).any():
        return None
    mirror = np.arange(len(section.material_index))
    mirror[region[order]] = region[image]
    twins = mirror[1 : len(section.emissivity) + 1] - 1
    if (mirror[region[order]] != region[image]).any():
        return None
    return mirror if (section.emissivity[twins] == section.emissivity).all() else None
