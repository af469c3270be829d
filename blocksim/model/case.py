"""A case: everything that one solve needs."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Annotated, Any, Self

import shapely
from pydantic import AfterValidator, Field, ValidationError, model_validator

from blocksim.errors import GeometryError, InputError
from blocksim.limits import MAX_SHAPES, RELATIVE_NOISE
from blocksim.model.dotted_keys import value_at, with_changes
from blocksim.model.geometry.circles import perimeter_error, polygon_error, sides_for
from blocksim.model.geometry.course import lay_course, with_holes
from blocksim.model.geometry.outline import block_holds, is_shaped, outline_of, overall_size
from blocksim.model.geometry.overlay import compose_section
from blocksim.model.geometry.patches import Ends, Patch, lay_out
from blocksim.model.geometry.section import Section
from blocksim.model.geometry.sketch import shape_lines
from blocksim.model.keys.messages import explain
from blocksim.model.keys.values import (
    METRES_PER_UNIT,
    Count,
    Point,
    ReadOnlyDict,
    Spec,
    Units,
)
from blocksim.model.layouts import Layout, layout_shapes, overlapping_shape
from blocksim.model.layouts.site import Labelled, Site
from blocksim.model.materials import MaterialTables
from blocksim.model.tables.block import Block
from blocksim.model.tables.declare import Declare
from blocksim.model.tables.from_shapes import Filling, tables_from_shapes
from blocksim.model.tables.shapes import Cavity, Insert
from blocksim.model.tables.surroundings import Air, Inside, Outside
from blocksim.model.tables.wall import Wall
from blocksim.model.tables.wall_checks import check_wall
from blocksim.model.tables.wkt import wkt_lines

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CASE_FORMAT = 1
DEFAULT_TOLERANCE = 0.005


class Case(Spec):
    """A block, its materials and its surroundings; validated and frozen.

    Its attributes are the keys of a case file. Lengths are in `units`, temperatures in °C and all
    else in SI. Bad input raises InputError.
    """

    format: Annotated[Count, Field(le=CASE_FORMAT)] = CASE_FORMAT
    """The version of the case format."""
    name: str = "Block"
    """The title of summaries, pictures and reports."""
    units: Units = "mm"
    """Of every length in the case."""
    block: Block
    """The block's size or outline, its material and its ends."""
    materials: Annotated[MaterialTables, AfterValidator(ReadOnlyDict)] = Field(
        default_factory=ReadOnlyDict
    )
    """The case's own materials, by name. They hide those of the library."""
    air: Air = Field(default_factory=Air)
    """How heat crosses the cavities."""
    inside: Inside = Field(default_factory=Inside)
    """The air and the surface resistance at y = 0."""
    outside: Outside = Field(default_factory=Outside)
    """The air and the surface resistance at y = thickness."""
    cavities: Annotated[tuple[Cavity, ...], Field(max_length=MAX_SHAPES)] = ()
    """The shapes that hold air."""
    inserts: Annotated[tuple[Insert, ...], Field(max_length=MAX_SHAPES)] = ()
    """The shapes that hold another material. They cover the cavities."""
    layout: Layout | None = None
    """Holes from parameters, beside any cavities and inserts."""
    probes: Annotated[dict[str, Point], AfterValidator(ReadOnlyDict)] = Field(
        default_factory=ReadOnlyDict
    )
    """Points (x, y) whose temperature is reported, by name."""
    wall: Wall | None = None
    """The block as laid, with its layers and joints."""
    declare: Declare | None = None
    """The heading and the table of the block's data sheet."""
    notes: tuple[str, ...] = ()
    """Remarks that go with the case, such as what was healed or ignored in its drawing."""
    warnings: tuple[str, ...] = ()
    """Warnings about its drawing, which every result repeats."""

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            raise explain(error, Case) from None
        try:
            self.section()
            self._check_probes()
        except GeometryError as error:
            edge = self.block.outline or outline_of(self.block).shell.wkt
            shapes = [
                *self.cavities,
                *self.inserts,
                *(self.layout.grip_holes if self.layout else ()),
            ]
            with suppress(InputError):  # A layout cannot be laid round a faulty shape.
                shapes = [shape for _, shape in self.labelled_shapes()]
            error.linework = [*wkt_lines(edge), *shape_lines(shapes)]
            raise
        if self.wall:
            size = self.block.width, self.block.thickness
            check_wall(self.wall, self.materials, size, self.units)
            self.wall_section()

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, data: Any) -> Any:
        """Refuse a newer format for what it is, and not for the new keys that it may hold."""
        number = value_at(data, "format")
        if isinstance(number, int | float) and number > CASE_FORMAT:
            raise ValueError(
                f"format: is {str(number)[:20]}, but this version of blocksim reads formats up to "
                f"{CASE_FORMAT}; install a newer one"
            )
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """The case that a case file with these tables describes.

        Parameters
        ----------
        data : mapping
            The tables and keys of a case file, with lengths in its `units` (mm by default). A
            shapely polygon may stand for a shape.

        Returns
        -------
        Case

        Raises
        ------
        InputError
            For a bad key, value or shape. The message names it and the cure.
        """
        if not isinstance(data, Mapping):
            raise InputError(f"from_dict needs a dict of tables, not {type(data).__name__}")
        return cls(**{str(key): value for key, value in data.items()})

    @classmethod
    def from_shapes(
        cls,
        block: shapely.Polygon,
        cavities: Iterable[shapely.Polygon] = (),
        *,
        material: Filling,
        inserts: Iterable[tuple[shapely.Polygon, Filling]] = (),
        ends: str | None = None,
        **keys: Any,
    ) -> Self:
        """A case from shapely polygons.

        Parameters
        ----------
        block : shapely.Polygon
            The outline, anywhere in the plane, with its inside face at the bottom. Its holes are
            cavities too. All coordinates are in the case's `units`, mm by default.
        cavities : iterable of shapely.Polygon, optional
            The shapes that hold air.
        material : float, str, Material or mapping
            Of the skeleton: a conductivity in W/(m K), a name, a material or its table. One
            without a name is called "skeleton".
        inserts : iterable of (shapely.Polygon, material), optional
            Shapes with what fills them. Materials without a name are called "insert-0" and so on.
        ends : {"periodic", "adiabatic"}, optional
            As `block.ends`. By default only an outline that interlocks is periodic.
        **keys
            Any other key or table of a case file. Probes and grip holes lie in the outline's
            plane, as the shapes do. Moisture profiles and strips count from the inside face.

        Returns
        -------
        Case
            Moved as a whole so that the outline's bounding box starts at (0, 0). A note says by
            how much, and results and messages use the moved coordinates.

        Raises
        ------
        InputError
            For a bad key, value or shape. The message names it and the cure.
        """
        tables, remark = tables_from_shapes(block, cavities, material, inserts, keys)
        if ends is not None:
            tables["block"]["ends"] = ends
        try:
            return cls(**tables)
        except GeometryError as error:
            error.args = (f"{error}. {remark}" if remark else str(error),)
            raise

    def to_dict(self) -> dict[str, Any]:
        """The case as the tables of a case file, with only the keys that were given.

        Returns
        -------
        dict
            Plain dicts, lists, numbers and text, from which `from_dict` makes an equal case.
            Lengths are in the case's `units`.
        """
        return self.model_dump(mode="json", exclude_unset=True, exclude_none=True)

    def replace(self, changes: Mapping[str, Any]) -> Self:
        """A copy with some values changed, as in `{"materials.clay.conductivity": 0.5}`.

        Parameters
        ----------
        changes : mapping
            New values by dotted key, with lengths in the case's `units`. List indices count from
            0, and None removes a key.

        Returns
        -------
        Case
            The changed copy. This case stays as it is.

        Raises
        ------
        InputError
            For an unknown key, or where the changed case is not valid.
        """
        return self.from_dict(with_changes(self.to_dict(), changes))

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """As `replace`: pydantic's own copy would skip validation and keep a stale section.

        Parameters
        ----------
        update : mapping, optional
            The `changes` of `replace`.
        deep : bool
            Has no effect, since a case is frozen.

        Returns
        -------
        Case
        """
        return self.replace(update or {})

    def plot(self, ax: "Axes | None" = None) -> "Figure":
        """Draw the section that would be solved, with its outline as drawn and its probes.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw the block. By default a new figure, which also shows any wall.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from blocksim.io.plots.notebook import plot_case

        return plot_case(self, ax)

    def _repr_html_(self) -> str:
        from blocksim.io.plots.notebook import case_html

        return case_html(self)

    def __repr__(self) -> str:
        section = self.section()
        count = len(section.cavities)
        parts = [
            f"{section.width / self.unit:g} x {section.thickness / self.unit:g} {self.units}",
            _quoted(self.block.material),
            f"{count:,} {'cavity' if count == 1 else 'cavities'}",
            *["with inserts"] * bool((section.material_index[1:] > 0).any()),
            *["in a wall"] * bool(self.wall),
        ]
        return f"<Case {_quoted(self.name)}: {', '.join(parts)}>"

    __str__ = __repr__

    @property
    def unit(self) -> float:
        """Metres per unit of length."""
        return METRES_PER_UNIT[self.units]

    def section(self, tolerance: float = DEFAULT_TOLERANCE) -> Section:
        """The cross-section of the bare block, with the ends that `block.ends` gives it.

        Parameters
        ----------
        tolerance : float, default 0.005
            The relative tolerance of the solve, which sets how many sides a circle gets.

        Returns
        -------
        Section
            One pitch of the course, divided into regions; lengths in m.
        """
        usual = self._usual_section
        if usual.shape_error == 0 or self._sides(tolerance) == self._sides():
            return usual
        return self._section(self._sides(tolerance))

    def wall_section(self, tolerance: float = DEFAULT_TOLERANCE) -> Section:
        """The cross-section with the layers and the head joint of [wall]. It is always periodic.

        Parameters
        ----------
        tolerance : float, default 0.005
            The relative tolerance of the solve, which sets how many sides a circle gets.

        Returns
        -------
        Section
            One pitch of the wall, divided into regions; lengths in m. Without [wall], it is that
            of bare blocks that touch.
        """
        if self._sides(tolerance) == self._sides():
            return self._usual_wall_section
        return self._section(self._sides(tolerance), self.wall or Wall())

    def drawn_section(self, circle_sides: int) -> Section:
        """The regions of one block where they were drawn, without its neighbours.

        Parameters
        ----------
        circle_sides : int
            The number of sides of the polygon that stands for a circle; more beside a neighbour.

        Returns
        -------
        Section
            The outline's bounding box, divided into regions; lengths in m. It is not periodic, so
            a shape that overhangs an end is in separate pieces.
        """
        block, unit = self.block, self.unit
        patches = self._patches(self.labelled_shapes(), circle_sides)
        patches = with_holes(outline_of(block), patches, unit, self.air.emissivity)
        width, thickness = overall_size(block)
        size = width * unit, thickness * unit
        return compose_section(*size, block.material, patches, self.materials, unit)

    @cached_property
    def _usual_wall_section(self) -> Section:
        return self._section(self._sides(), self.wall or Wall())

    @cached_property
    def _usual_section(self) -> Section:
        return self._section(self._sides())

    def labelled_shapes(self) -> list[tuple[str, Cavity | Insert]]:
        """Every shape: the cavities, the holes of the layout, then the inserts.

        Returns
        -------
        list of (str, Cavity or Insert)
            Each with the name that messages give it. A later shape covers an earlier one.
        """
        given, count = self._given_shapes(), len(self.cavities)
        return [*given[:count], *self._layout_shapes, *given[count:]]

    @cached_property
    def layout_overlap(self) -> str | None:
        """The name of a shape that runs into the layout's holes, unless the case allows that."""
        if self.layout is None or not (self.cavities or self.inserts or self.block.outline):
            return None
        return overlapping_shape(self.layout, self._site(), self._layout_shapes)

    def _given_shapes(self) -> Labelled:
        return [
            *((f"cavities[{index}]", shape) for index, shape in enumerate(self.cavities)),
            *((f"inserts[{index}]", shape) for index, shape in enumerate(self.inserts)),
        ]

    @cached_property
    def _layout_shapes(self) -> Labelled:
        return layout_shapes(self.layout, self._site()) if self.layout else []

    def _site(self) -> Site:
        lay = partial(self._patches, sides=self._sides())
        return Site(self.block, self._given_shapes(), self.materials, self.unit, lay)

    def _sides(self, tolerance: float = DEFAULT_TOLERANCE) -> int:
        return sides_for(tolerance, self.air.radiation == "radiosity")

    def _patches(self, shapes: list[tuple[str, Cavity | Insert]], sides: int) -> list[Patch]:
        size = overall_size(self.block)
        noise = RELATIVE_NOISE * max(size)
        if min(size) < 50 * noise:
            raise InputError(
                f"block: {size[0]:g} × {size[1]:g} {self.units} is over 10,000 times as long as "
                "it is broad; are both sizes in the same unit?"
            )
        ends: Ends = "periodic" if self.block.ends == "periodic" else "adiabatic"
        if is_shaped(self.block):
            ends = "shaped"
        return lay_out(shapes, size, self.units, self.air.emissivity, noise, sides, ends)

    def _section(self, sides: int, wall: Wall | None = None) -> Section:
        shapes = self.labelled_shapes()
        patches = self._patches(shapes, sides)
        block, unit = self.block, self.unit
        width, thickness = block.width * unit, block.thickness * unit
        outline = outline_of(block) if wall or block.has_outline else None
        if outline is not None:
            patches = with_holes(outline, patches, unit, self.air.emissivity)
        periodic = wall is not None or self._has_periodic_ends()
        if outline is None or (wall is None and outline.is_rectangle):
            section = compose_section(
                width, thickness, block.material, patches, self.materials, unit, periodic=periodic
            )
        else:
            wall = wall or Wall()
            course = lay_course(
                outline, patches, self.units, self.air.emissivity, wall, self.materials, periodic
            )
            section = course.between_layers(wall, thickness, block.material, self.materials, unit)
        if any(shape.circle for _, shape in shapes):
            return replace(
                section, shape_error=polygon_error(sides), perimeter_error=perimeter_error(sides)
            )
        return section

    def _has_periodic_ends(self) -> bool:
        """Of the bare block: as `block.ends` says, or else where its outline interlocks."""
        if self.block.ends is not None:
            return self.block.ends == "periodic"
        return self.block.has_outline and outline_of(self.block).interlocks

    def _check_probes(self) -> None:
        block = self.block
        for name, (x, y) in self.probes.items():
            if not block_holds(block, x, y):
                size = f"of {block.width:g} × {block.thickness:g} {self.units}"
                limit = "block's outline" if block.has_outline else f"block {size}"
                raise GeometryError(
                    f"probes.{name} at ({x:g}, {y:g}) lies outside the {limit}; move it inside",
                    [(x, y)],
                )


def _quoted(name: str) -> str:
    """A user's name on one short line."""
    return repr(name if len(name) <= 60 else f"{name[:57]}...")


def with_tables(case: Case, **tables: Any) -> Case:
    """The case with some of its tables exchanged for others that are known to be valid.

    Unlike `Case.replace`, this lays out no section until one is asked for.
    """
    keys = {key: getattr(case, key) for key in Case.model_fields} | tables
    keys["materials"] = ReadOnlyDict(keys["materials"])
    return Case.model_construct({*case.model_fields_set, *tables}, **keys)
