"""The value of one cell, and the checks of a whole column for a unit that was left unsaid."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np

from blocksim.arrays import FloatArray
from blocksim.errors import InputError
from blocksim.io.measurements.headings import CONDUCTIVITY, DENSITY, MOISTURE, TEMPERATURE
from blocksim.io.measurements.rows import number_in
from blocksim.io.measurements.units.conductivity import conductivity_unit, find_unit
from blocksim.io.measurements.units.density import density_unit
from blocksim.io.measurements.units.moisture import BY_MASS, moisture_unit
from blocksim.io.measurements.units.temperature import temperature_unit
from blocksim.io.measurements.units.unit import Unit

_HOTTEST = 2000.0
_THREE_DECIMALS = re.compile(r"([+-]?\d+)([.,])(\d{3})(?![\deE])")
_LEAST_RISE = 0.5
"""d(ln λ)/dψ of any wet material is above this: 1.4 to 1.7 for the library's bricks, and 4 to 10 by
the design rule. Per cent that are taken for fractions give a hundredth of that."""
_DOUBTFUL_SPAN, _CERTAIN_SPAN = 0.05, 0.2
"""Ranges of moisture over which that rise, 2.5 % and 10 %, stands out from the scatter."""
_USUAL = {
    CONDUCTIVITY: "W/(m K)",
    TEMPERATURE: "°C",
    MOISTURE: "moisture by volume",
    DENSITY: "kg/m³",
}
_EXAMPLES = {
    CONDUCTIVITY: "(W/(m K))",
    TEMPERATURE: "(°C)",
    MOISTURE: "(vol %) or (mass %)",
    DENSITY: "(kg/m³)",
}
_UNITS = {CONDUCTIVITY: conductivity_unit, TEMPERATURE: temperature_unit, DENSITY: density_unit}
_DENSITIES = 4.0, 25_000.0
"""kg/m³. Below the first lie masonry's figures in kg/dm³, and the second is above any metal's."""
_LIGHTEST_MASONRY = 200.0
"""kg/m³. Densities without a unit that are all below this may be in lb/ft³."""


def read_value(quantity: str, heading: str, cell: str) -> tuple[float, Unit]:
    """A cell's value in SI units or °C. A value that suggests an unstated unit is refused."""
    number = number_in(cell)
    if number is None:
        raise InputError(f"the {quantity} '{cell[:40]}' is not a number")
    unit = _unit_of(quantity, heading, number[1])
    value = number[0] * unit.scale + unit.offset
    # 1.400 is 1400 kg/m³, whether the mark parts thousands or the unit is really kg/dm³.
    if quantity == DENSITY and 1 <= value < _DENSITIES[0] and _THREE_DECIMALS.match(cell):
        value = round(1000 * value) if unit.scale == 1 else value
    cure = None
    if quantity == MOISTURE and value < 0:
        cure = "it cannot be negative"
    elif quantity == MOISTURE and value > 1 and not (unit.stated and unit.by_mass):
        cure = "if it is in percent or kg/m3, say so in its heading, as in 'moisture (vol %)'"
        cure += "; a density needs the heading 'density'" * (value > _LIGHTEST_MASONRY)
    elif unit.basis == "wet" and value >= 1:
        cure = "on a wet basis it must be less than the whole"
    elif quantity == TEMPERATURE and not -273.15 < value <= (_HOTTEST if unit.stated else 200):
        cure = "give its unit in its heading: 'temperature (K)' or 'temperature (°C)'"
    elif quantity == CONDUCTIVITY and value < 0.003:
        cure = "no material conducts so little; check its unit, and write no thousands mark"
    elif quantity == CONDUCTIVITY and value > (500 if unit.stated else 15):
        cure = "give its unit in its heading: 'conductivity (mW/(m K))' or 'conductivity (W/(m K))'"
    elif quantity == DENSITY and not _DENSITIES[0] <= value <= _DENSITIES[1]:
        cure = "check it, and give its unit in its heading: 'density (kg/m3)' or 'density (kg/dm3)'"
    if cure:
        raise InputError(f"the {quantity} is {cell[:40]}; {cure}")
    return value / (1 - value) if unit.basis == "wet" else value, unit


@lru_cache(maxsize=64)
def _unit_of(quantity: str, heading: str, after_number: str) -> Unit:
    read = _UNITS.get(quantity)
    if not after_number:
        return (read or moisture_unit)(heading)
    unit = read(after_number) if read else moisture_unit(f"{heading} ({after_number})")
    alone = unit if read else moisture_unit(after_number)
    if not alone.stated or alone.unread or re.search(r"±|\+|\d[.,]\d", after_number):
        raise InputError(f"'{after_number[:40]}' is no unit of {quantity}; leave only the number")
    return unit


def grouped_temperature(cells: list[str], units: list[Unit]) -> tuple[int, str] | None:
    """The first of a column's temperatures that may have a thousands mark, and what to say."""
    doubtful, decimal_marks = [], set()
    for index, (cell, unit) in enumerate(zip(cells, units, strict=True)):
        if found := _THREE_DECIMALS.match(cell):
            grouped = float(found[1] + found[3])
            if grouped >= 1000 and grouped * unit.scale + unit.offset <= _HOTTEST:
                doubtful.append((index, found))
            else:
                decimal_marks.add(found[2])  # As in 20.125, which shows what the mark is.
    for index, found in doubtful:
        if found[2] not in decimal_marks:
            return index, (
                f"the temperature {found[0]} may have a thousands mark; write "
                f"{found[1]}{found[3]}, or {found[0]}0 if those are decimals"
            )
    return None


def unstated_percent(moisture: FloatArray, conductivity: FloatArray, by_mass: bool) -> list[str]:
    """Refuse, or warn of, moistures without a unit that move λ too little to be fractions."""
    span = float(np.ptp(moisture))
    if span < _DOUBTFUL_SPAN:
        return []
    offsets = moisture - moisture.mean()
    if offsets @ np.log(conductivity) / (offsets @ offsets) >= _LEAST_RISE:
        return []
    message = (
        f"the moisture has no unit, and the conductivity rises too little for {moisture.max():g} "
        f"to mean {100 * moisture.max():g} % of water; head the column "
        + (
            "'moisture (mass %)' or 'moisture (kg/kg)'"
            if by_mass
            else "'moisture (vol %)' or 'moisture (m3/m3)'"
        )
    )
    # A light material holds much water for its mass, and conducts little more for it.
    if span >= _CERTAIN_SPAN and not by_mass:
        raise InputError(message)
    return [f"{message}."]


def density_warnings(heading: str, density: FloatArray, unit: Unit) -> Iterator[str]:
    """Warn of densities that may be in another unit, or those of the whole block."""
    if not unit.stated and density.max() < _LIGHTEST_MASONRY:
        yield "the density has no unit, and is taken as kg/m³; for lb/ft³, say so in its heading."
    if re.search(r"gross|brutto|\bbrute?\b", heading.casefold()):
        yield f"'{heading[:80]}' may count a block's holes; a material needs the density without."


def unit_warnings(quantity: str, heading: str, unit: Unit, remarks: Iterable[str]) -> Iterator[str]:
    """Of words in a heading, or in the table's other text, that may mean another unit."""
    taken = (
        f"the column is taken as {_USUAL[quantity]}; give the unit in its heading, as in "
        f"{quantity} {_EXAMPLES[quantity]}."
    )
    if unit.unread:
        yield f"'{unit.unread[:40]}' in '{heading[:80]}' is not understood, so {taken}"
    elif unit.basis is None if quantity == MOISTURE else not unit.stated:
        for remark in remarks:
            if _names_another_unit(quantity, remark.casefold()):
                yield f"'{remark[:80]}' names another unit, but {taken}"
                return


def _names_another_unit(quantity: str, text: str) -> bool:
    if quantity == TEMPERATURE:
        return bool(re.search(r"fahrenheit|^°f$|in °f", text))
    if quantity == DENSITY:
        return bool(re.search(r"lb\w? ?/ ?(ft|cu)|pcf", text))
    if quantity == MOISTURE:
        is_share = re.search(r"%|basis|kg/kg|by (mass|weight)|gravim|по массе", text)
        return bool(is_share and BY_MASS.search(text))
    found = re.search("cal|btu|j|кал|дж|cm|см|mw|мвт", text) and find_unit(text)
    return bool(found and found[0] != 1)
