"""The humidity of a room at which mould or dew appears on a cold surface."""

from blocksim.physics.fluids import HOTTEST_WET, saturation_pressure

MOULD_HUMIDITY = 0.8
"""Relative humidity at a surface from which mould may grow."""

_COLDEST_HUMID = -50.0
"""The lowest temperature at which the saturation pressure holds, °C."""


def critical_humidity(air: float, surface: float, limit: float) -> float | None:
    """The relative humidity of air at which that at a surface reaches `limit`; at most 1.

    Temperatures are in °C. It is None outside −50 to 90 °C, the range of `saturation_pressure`.
    """
    if min(air, surface) < _COLDEST_HUMID or max(air, surface) > HOTTEST_WET:
        return None
    return min(float(limit * saturation_pressure(surface) / saturation_pressure(air)), 1.0)
