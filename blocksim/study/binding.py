"""Say which limit binds, where no design keeps them all."""

from collections.abc import Mapping, Sequence
from typing import Any

from blocksim.io.display.terminal import with_and
from blocksim.io.files.cells import cell, uncell
from blocksim.study.columns import Row, bounds_of
from blocksim.study.settings import Limit

_Tried = tuple[Mapping[str, Any], Row]
"""A design's changes and its row."""


def binding_limits(limits: Mapping[str, Limit], tried: Sequence[_Tried]) -> str:
    """Sentences that name the limits to ease, and by how much. Some design must break one."""
    judged = {name: [one for one in tried if name in _excess(one)] for name in limits}
    # A limit that no design keeps must be eased, whatever is done about the others.
    unmet = [
        name for name, some in judged.items() if some and all(_excess(one)[name] for one in some)
    ]
    if unmet:
        sentences = []
        for name in unmet:
            kept = [other for other in limits if all(_keeps(one, other) for one in judged[name])]
            sifting = [other for other in kept if len(judged[other]) > len(judged[name])]
            within = f" within the limits on {with_and(sifting)}" if sifting else ""
            nearest = _nearest(name, limits[name], judged[name])
            sentences.append(f"limits.{name} binds: the nearest design{within} has {nearest}.")
        return " ".join(
            [*sentences, f"Ease {'it' if len(unmet) == 1 else 'them'}, or widen [vary]"]
        )
    alone = {
        name: some
        for name in limits
        if (some := [one for one in judged[name] if _breaks_only(one, name, limits)])
    }
    if not alone:
        broken = [name for name in limits if any(_excess(one)[name] for one in judged[name])]
        return f"The limits on {with_and(broken)} bind together; ease several, or widen [vary]"
    first, *others = sorted(alone, key=lambda name: min(_excess(one)[name] for one in alone[name]))
    sentences = [
        f"limits.{first} binds: with the other limits kept, the nearest design has "
        f"{_nearest(first, limits[first], alone[first])}.",
        *(
            f"Or else limits.{name} must give way, to {_nearest(name, limits[name], alone[name])}."
            for name in others
        ),
    ]
    return " ".join([*sentences, f"Ease {'one' if others else 'it'}, or widen [vary]"])


def _excess(one: _Tried) -> Mapping[str, float]:
    return one[1].get("excess", {})


def _keeps(one: _Tried, name: str) -> bool:
    return _excess(one).get(name) == 0


def _breaks_only(one: _Tried, name: str, limits: Mapping[str, Limit]) -> bool:
    return not _keeps(one, name) and all(_keeps(one, other) for other in limits if other != name)


def _nearest(name: str, limit: Limit, some: Sequence[_Tried]) -> str:
    changes, row = min(some, key=lambda one: _excess(one)[name])
    value = max(bounds_of(row, name), key=limit.excess)
    # With as many digits as it takes to show that the value is beyond the limit.
    digits = next(count for count in range(4, 18) if limit.excess(float(f"{value:.{count}g}")))
    by = "" if value == row[name] else " by its safe bound"
    place = ", ".join(f"{key} = {uncell(cell(given))}" for key, given in changes.items())
    return f"{name} = {value:.{digits}g}{by}, not {limit} (at {place})"
