"""The keys of a study's [shape]."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from blocksim.model.keys.values import Count, Point, Positive, Spec, one_of


def _as_points(value: Any) -> Any:
    if isinstance(value, list | tuple) and not all(isinstance(p, list | tuple) for p in value):
        raise ValueError("must list a point within each hole, as in [[77, 150], [177, 150]]")
    return value


class ShapeSettings(Spec):
    """How the holes may change. Lengths are in the case's units."""

    fixed: Annotated[tuple[Point, ...], BeforeValidator(_as_points)] = ()
    """A point within each hole that stays as it is. So do the case's grip holes."""
    move: Annotated[str, one_of(("corners", "walls"))] = "corners"
    """With "walls", every wall keeps its direction."""
    keep_symmetry: bool = True
    rearrange: bool = True
    """Whether plain slots may also start from other numbers of rows."""
    starts: Annotated[Count, Field(le=64)] = 4
    steps: Annotated[Count, Field(le=1000)] = 60
    """The most solves from each start."""
    narrowest_hole: Positive | None = None
    """No hole gets narrower than this, by default 4 mm, or than it is."""
    sharpest_corner: Annotated[Positive, Field(le=90)] = 60.0
    """Degrees. No corner gets sharper than this, or than it is."""
    farthest_move: Positive | None = None
    """No corner ends up further than this from where it was, along x or along y."""

    def narrowest(self, unit: float) -> float:
        """`narrowest_hole` or its default, in a unit of so many metres."""
        return self.narrowest_hole or 0.004 / unit
