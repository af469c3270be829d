"""The keys of [layout], and which of them go together."""

from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from blocksim.limits import MAX_GRIP_HOLES, MAX_SHAPES
from blocksim.model.keys.values import Count, NonNegative, Number, Positive, Share, Spec, one_of
from blocksim.model.tables.shapes import Shape
from blocksim.model.tables.surroundings import WallEmissivities

_SLANTED = ("slanted", "chevron")
_SLOTTED = ("slots", "staggered", *_SLANTED)
KINDS = (*_SLOTTED, "round", "diamond", "honeycomb")
_STEEPEST = 60
"""Degrees. A steeper slot is one at a lesser angle in a pattern that is turned."""
ONLY_FOR = {
    "diameter": ("round",),
    "arrangement": ("round", *_SLANTED),
    "angle": _SLANTED,
    "cross_web": _SLOTTED,
    "length": (*_SLOTTED, "diamond", "honeycomb"),
}
_SIDES = ("left_shell", "right_shell", "inside_shell", "outside_shell")
_EITHER_OR = (
    ("depth", "diameter"),
    ("depth", "void_fraction"),
    ("diameter", "void_fraction"),
    ("length", "cross_web"),
)

_Count = Annotated[Count, Field(le=MAX_SHAPES)]
_Length = Annotated[Positive, Field(ge=1e-9, le=1e9)]


class Layout(Spec):
    """Rows of equal holes, in the case's units. What is left out follows from the rest."""

    kind: Annotated[str, one_of(KINDS)]
    """slots, staggered, slanted, chevron, round, diamond or honeycomb."""
    rows: _Count | None = None
    """Rows through the wall; without it, as many as `web` allows."""
    columns: _Count | None = None
    """Holes in a full row; without it, 1 for slots, and for other holes what keeps them regular."""
    depth: _Length | None = None
    """Of each hole, through the wall; of a slanted or chevron slot, square to its walls."""
    angle: Annotated[Number, Field(ge=-_STEEPEST, le=_STEEPEST)] | None = None
    """Degrees between slanted or chevron slots and the faces. Above 0, slanted slots rise with x,
    and chevrons point to the outside."""
    length: _Length | None = None
    """Of each hole, along the wall; without it, the holes fill their row."""
    diameter: _Length | None = None
    """Of each round hole."""
    void_fraction: Annotated[Share, Field(gt=0, lt=1)] | None = None
    """The holes' share of the block, in place of their depth or diameter."""
    web: _Length | None = None
    """The least solid between two holes. With no other size, the holes grow until it is met."""
    cross_web: _Length | None = None
    """Solid between the slots of one row; without it, `web`, or else `shell`."""
    shell: NonNegative | None = None
    """Solid left at each end; without it, `web`."""
    face_shell: _Length | None = None
    """Solid left at each face; without it, slots are spaced evenly and other holes take `shell`."""
    left_shell: NonNegative | None = None
    """Solid left at x = 0, where it differs from the rest."""
    right_shell: NonNegative | None = None
    """Solid left at the other end."""
    inside_shell: _Length | None = None
    """Solid left at the inside face."""
    outside_shell: _Length | None = None
    """Solid left at the outside face."""
    grip_holes: Annotated[tuple[Shape, ...], Field(max_length=MAX_GRIP_HOLES)] = ()
    """Shapes that hold air, and that the pattern keeps `clearance` away from."""
    keep_clear: bool | None = None
    """Whether the pattern keeps `clearance` from the case's cavities and inserts, and its shells
    from the outline. Without it, true for slanted and chevron slots, with `grip_holes`,
    `clearance` or `block.tongue_and_groove`, and where a hole would leave the outline."""
    clearance: _Length | None = None
    """Solid kept round grip holes and other shapes; without it, `web`, or else the pattern's own
    thinnest web."""
    min_size: _Length | None = None
    """A hole that is cut to less than this is dropped; without it, the web or half the hole's
    size, whichever is less."""
    arrangement: Annotated[str, one_of(("square", "staggered"))] | None = None
    """Of round holes, and of slanted and chevron slots: square (the default) or staggered."""
    direction: Annotated[str, one_of(("across", "along"))] = "across"
    """How the rows lie to the heat flow; `along` turns the whole pattern by 90°."""
    fill: str = "air"
    """What the holes hold: air, or a material's name."""
    emissivity: WallEmissivities | None = None
    """Of holes that hold air: one value, or [inner wall, outer wall]; else that of [air]."""

    @field_validator("shell", "face_shell", mode="before")
    @classmethod
    def _one_shell(cls, value: Any) -> Any:
        if isinstance(value, list | tuple):
            raise ValueError(f"is one length; for unequal shells, give any of {', '.join(_SIDES)}")
        return value

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        given = {key for key, value in self.__dict__.items() if value is not None}
        for key, kinds in ONLY_FOR.items():
            if key in given and self.kind not in kinds:
                raise ValueError(f"{key} is for {', '.join(kinds)}, not {self.kind}; remove it")
        for first, second in _EITHER_OR:
            if {first, second} <= given:
                raise ValueError(f"give {first} or {second}, not both")
        sized = given & {"depth", "diameter", "void_fraction"}
        if self.rows is None and not (sized and self.web):
            raise ValueError(f"give rows, or else web with {self.size_key} or void_fraction")
        if not (sized or self.web):
            raise ValueError(f"give the holes a size: {self.size_key}, void_fraction or web")
        spaces_itself = self.kind == "round" or (self.slotted and self.length)
        ends, faces = self.side_keys
        if self.end_shell is None and not spaces_itself and not given >= set(ends):
            raise ValueError("give shell, the solid left at each end")
        if self.slants and self.angle is None:
            raise ValueError("give angle, in degrees between the slots and the faces")
        if self.slants and not (self.face_shell or self.end_shell or given >= set(faces)):
            raise ValueError("give face_shell, the solid left at each face")
        return self

    @property
    def side_keys(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The keys of the shells at the two ends of a row, and at the first and the last row."""
        ends, faces = _SIDES[:2], _SIDES[2:]
        return (faces, ends) if self.direction == "along" else (ends, faces)

    @property
    def slants(self) -> bool:
        """Whether the slots lie at an angle."""
        return self.kind in _SLANTED

    @property
    def slotted(self) -> bool:
        """Whether the holes are slots, straight or not."""
        return self.kind in _SLOTTED

    @property
    def size_key(self) -> str:
        """The key that gives the holes' size through the wall."""
        return "diameter" if self.kind == "round" and self.depth is None else "depth"

    @property
    def end_shell(self) -> float | None:
        """The solid at each end, or None for even spacing."""
        return self.web if self.shell is None else self.shell
