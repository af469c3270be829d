"""The values that one varied key takes."""

import math
from collections.abc import Iterable, Mapping, Sized
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, Literal

import numpy as np
from pydantic import ValidationError

from blocksim.errors import InputError
from blocksim.limits import MAX_DESIGNS
from blocksim.model.keys.messages import explain
from blocksim.model.keys.values import parse_share
from blocksim.study.settings import ValueRange

Kind = Literal["whole", "text", "other"]
"""What a key of the case takes."""

# With the words that people guess, so that those are answered with the right ones.
_SPAN_KEYS = {"from", "to", "steps", "step", "min", "max", "stop", "end"}


@dataclass(frozen=True)
class DesignVariable:
    """A list of values, or a range. Values are made on demand, so a long range costs nothing."""

    key: str
    count: int | None
    """None where the key may take any value in its range."""
    listed: tuple[Any, ...] = ()
    start: float = 0.0
    end: float = 0.0
    log: bool = False
    whole: bool = False

    @property
    def is_numeric(self) -> bool:
        """Whether every value is a number."""
        return all(type(value) in (int, float) for value in self.listed)

    def value(self, index: int) -> Any:
        """The value at an index below `count`."""
        assert self.count
        return self.listed[index] if self.listed else self._between(index / max(self.count - 1, 1))

    def at(self, share: float) -> Any:
        """The value that lies a share of the way along; each of a list gets an equal part."""
        if self.count is None:
            return self._between(share)
        return self.value(min(int(share * self.count), self.count - 1))

    def _between(self, share: float) -> float:
        if self.log:
            value = self.start * (self.end / self.start) ** share
        else:
            value = self.start + (self.end - self.start) * share
            value = round(value, 12 - math.floor(math.log10(abs(self.end - self.start) or 1)))
        return round(value) if self.whole else float(f"{value:.12g}") + 0.0


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """The dotted keys of [vary] or [set]. Without quotes, TOML reads such a key as tables."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        key = f"{prefix}{str(name).strip()}"
        nested = isinstance(value, Mapping) and value and not _is_span(value)
        for inner, entry in (flattened(value, f"{key}.") if nested else {key: value}).items():
            if inner in flat:
                raise InputError(f"'{inner}' is given twice; keep one")
            flat[inner] = entry
    return flat


def _is_span(table: Mapping[str, Any]) -> bool:
    return any(str(key).strip().casefold() in _SPAN_KEYS for key in table)


def read_variable(key: str, given: Any, kind: Kind) -> DesignVariable:
    """The variable for what [vary] gives a key: a list, a range's table or one value."""
    if isinstance(given, Mapping):
        try:
            return _spanned(key, ValueRange.model_validate(given), kind == "whole")
        except ValidationError as error:
            raise explain(error, ValueRange) from None
    if isinstance(given, set | frozenset):
        raise InputError("a set has no order; give a list")
    if isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    too_long = isinstance(given, Sized) and len(given) > MAX_DESIGNS
    values = [] if too_long else [_plain(value, kind) for value in islice(given, MAX_DESIGNS + 1)]
    if too_long or len(values) > MAX_DESIGNS:
        raise InputError(f"has more values than the limit of {MAX_DESIGNS:,} designs")
    if not values:
        raise InputError("has no values; list some, as in [1, 2, 3]")
    if all(isinstance(value, int) for value in values) and values[:-1].count(0) > 1:
        raise InputError("lists 0 more than once; write decimals with a point, not a comma")
    return DesignVariable(key, len(values), tuple(values))


def _plain(value: Any, kind: Kind) -> Any:
    """A value as it would be typed cleanly, so that "5 %" and 0.05 make the same row."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str) and kind != "text":
        with suppress(ValueError):
            value = parse_share(value)
    if isinstance(value, float) and math.isfinite(value):
        value = float(f"{value:.15g}")
        return int(value) if kind == "whole" and value.is_integer() else value
    return value


def _spanned(key: str, span: ValueRange, whole: bool) -> DesignVariable:
    start, end, log = span.start, span.to, span.scale == "log"
    count = 1 if start == end else span.steps
    step = span.step or (1.0 if whole and not log else None)
    if count is None and step:
        if abs(end - start) / step > 1e15:
            raise InputError(f"has more values than the limit of {MAX_DESIGNS:,} designs")
        count = math.floor(abs(end - start) / step + 1e-9) + 1
        end = start + math.copysign((count - 1) * step, end - start)
    if whole and count:
        second = DesignVariable(key, count, (), start, end, log).value(min(1, count - 1))
        stride = max(second / start, start / second) if log else second
        if any(abs(value - round(value)) > 1e-6 for value in (start, span.to, second, stride)):
            raise InputError(
                "takes whole numbers, and this range has others; leave out steps, or list them"
            )
    return DesignVariable(key, count, (), start, end, log, whole)
