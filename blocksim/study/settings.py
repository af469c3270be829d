"""The keys of a study file."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from blocksim.limits import MAX_DESIGNS
from blocksim.model.case import DEFAULT_TOLERANCE
from blocksim.model.keys.values import (
    Count,
    Positive,
    Share,
    Spec,
    fold_keys,
    one_of,
    parse_number,
    parse_share,
)
from blocksim.study.columns import figure_named
from blocksim.study.running import DEFAULT_TIME_LIMIT, LONGEST_TIME_LIMIT
from blocksim.study.shape.settings import ShapeSettings

STUDY_FORMAT = 1
NO_DENSITY = "give every material a density"
_SHARES = ("void_fraction", "hole_fraction", "web_share_x", "web_share_y", "f_rsi")


def _within_limit(count: int) -> int:
    if count > MAX_DESIGNS:
        raise ValueError(f"is {count:,}, but the limit is {MAX_DESIGNS:,} designs")
    return count


_AS_SHARE = BeforeValidator(parse_share)
_Bound = Annotated[float, Field(allow_inf_nan=False, ge=-1e15, le=1e15), _AS_SHARE]
_Designs = Annotated[Count, AfterValidator(_within_limit)]
_Seed = Annotated[int, Field(ge=0, lt=2**32), BeforeValidator(parse_number)]
_Tolerance = Annotated[Share, Field(gt=0, lt=0.5)]
_Seconds = Annotated[Positive, Field(le=LONGEST_TIME_LIMIT)]


class ValueRange(Spec):
    """A range of values, with both its ends."""

    start: _Bound = Field(alias="from")
    to: _Bound
    steps: _Designs | None = None
    """How many values there are."""
    step: Annotated[Positive, _AS_SHARE] | None = None
    """How far apart they are, in place of `steps`."""
    scale: Annotated[str, one_of(("linear", "log"))] = "linear"

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if self.step and (self.steps or self.scale == "log"):
            raise ValueError(f"step does not go with {'steps' if self.steps else 'a log scale'}")
        if self.scale == "log" and min(self.start, self.to) <= 0:
            raise ValueError("a log scale needs from and to above 0")
        if self.steps == 1 and self.start != self.to:
            raise ValueError("steps counts the values, with both ends; make it 2 or more")
        return self


class Sample(Spec):
    """A Latin hypercube, in place of every combination."""

    designs: _Designs
    seed: _Seed = 0


class Limit(Spec):
    """The range that a column must keep to, with its ends."""

    min: _Bound | None = None
    max: _Bound | None = None

    @model_validator(mode="before")
    @classmethod
    def _is_table(cls, data: Any) -> Any:
        if isinstance(data, int | float | str):
            raise ValueError(
                f"say which way it limits: {{ min = {data!r} }} or {{ max = {data!r} }}"
            )
        return data

    @model_validator(mode="after")
    def _is_a_range(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min lies above max; swap them")
        return self

    def margin(self, value: float) -> float:
        """How far a value lies inside the nearer end, as a share of the larger of the two."""
        return min(
            way * (value - end) / (max(abs(value), abs(end)) or 1)
            for way, end in ((1, self.min), (-1, self.max))
            if end is not None
        )

    def excess(self, value: float | None) -> float:
        """How far a value lies outside, as such a share; 0 for a missing web or shell."""
        return 0.0 if value is None else max(0.0, -self.margin(value))

    def meets(self, lower: float, upper: float) -> bool:
        """Whether any value from `lower` to `upper` keeps the limit."""
        return (self.min is None or upper >= self.min) and (self.max is None or lower <= self.max)

    def __str__(self) -> str:
        ends = (("at least", self.min), ("at most", self.max))
        return " and ".join(f"{words} {end:g}" for words, end in ends if end is not None)


class Search(Spec):
    """What designs are ranked by, and how the optimiser searches."""

    minimize: str | None = None
    maximize: str | None = None
    """A column of the results, in place of `minimize`."""
    seed: _Seed = 0
    population: Annotated[Count, Field(ge=5)] | None = None
    """Designs in a generation; without it, 12 for each varied key and at least 24."""
    generations: Count = 60
    """The most generations. The search ends sooner once it stops gaining."""
    search_tolerance: _Tolerance = 0.01
    final_tolerance: _Tolerance = 0.001
    finalists: Annotated[Count, Field(le=1000)] = 10
    """The most designs that are solved again at the final tolerance."""

    @model_validator(mode="after")
    def _one_objective(self) -> Self:
        if self.minimize is not None and self.maximize is not None:
            raise ValueError("give minimize or maximize, and put the other column under [limits]")
        return self


class Settings(Spec):
    """A study file."""

    format: Count = STUDY_FORMAT
    name: str | None = None
    case: Any
    """A path from the study file's folder, or a shipped name."""
    tolerance: _Tolerance = DEFAULT_TOLERANCE
    time_limit: _Seconds = DEFAULT_TIME_LIMIT
    """For one design, s."""
    set: dict[str, Any] = Field(default_factory=dict)
    """Dotted keys that are changed in every design."""
    vary: dict[str, Any] = Field(default_factory=dict)
    """Dotted keys, each with a list or a range."""
    shape: ShapeSettings | None = None
    """In place of `vary`: the optimiser moves the walls of the case's own holes."""
    sample: Sample | None = None
    limits: dict[str, Limit] = Field(default_factory=dict)
    optimize: Search = Field(default_factory=Search)

    @field_validator("limits", mode="before")
    @classmethod
    def _by_column(cls, limits: Any) -> Any:
        if not isinstance(limits, Mapping):
            return limits
        named: dict[str, Any] = {}
        for key, limit in _dotted(limits):
            if (name := figure_named(key) or key) in named:
                raise ValueError(f"'{name}' is given twice; keep one")
            named[name] = limit
        return named

    @field_validator("limits")
    @classmethod
    def _are_possible(cls, limits: dict[str, Limit]) -> dict[str, Limit]:
        for name, limit in limits.items():
            if figure_named(name) and min(limit.min or 0, limit.max or 0) < 0:
                raise ValueError(f"{name} is never below 0; give a limit of 0 or more")
            end = max(limit.min or 0, limit.max or 0)
            if name in _SHARES and end > 1:
                raise ValueError(
                    f'{name} is a fraction from 0 to 1; for {end:g} percent write "{end:g} %"'
                )
        return limits

    @model_validator(mode="before")
    @classmethod
    def _known_format(cls, data: Any) -> Any:
        # Before all else: a newer format may well have keys that this one does not know.
        number = fold_keys(data).get("format", STUDY_FORMAT)
        if isinstance(number := parse_number(number), int | float) and number > STUDY_FORMAT:
            raise ValueError(
                f"format is {number:g}, but this version of blocksim reads study formats up to "
                f"{STUDY_FORMAT}; install a newer one"
            )
        return data


def _dotted(limits: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each limit by its whole name. Without quotes, TOML reads `wall.u_value` as two tables."""
    for name, limit in fold_keys(limits).items():
        if isinstance(limit, Mapping) and any(isinstance(one, Mapping) for one in limit.values()):
            yield from _dotted(limit, f"{prefix}{name}.")
        else:
            yield prefix + name, limit
