"""A periodic response as text for people, with only the digits that its errors support."""

from collections.abc import Iterator

from blocksim.io.display.description import opening_lines
from blocksim.io.display.digits import bounded, decimals_for, fixed, percent_up
from blocksim.io.display.terminal import aligned, printable
from blocksim.solver.periodic_figures import PeriodicFigures

_SMALL = 1e-4
"""Figures below this are written with a power of ten."""
_FIGURES = (
    ("decrement_factor", "Decrement factor", "", 1, "the share of the swing that gets through"),
    ("time_shift_hours", "Time shift", "h", 1, "by which it comes later"),
    ("transmittance", "Periodic transmittance", "W/(m²K)", 1, "|Y12|"),
    ("inside_admittance", "Inside admittance", "W/(m²K)", 1, "|Y11|"),
    ("outside_admittance", "Outside admittance", "W/(m²K)", 1, "|Y22|"),
    ("inside_heat_capacity", "Inside heat capacity", "kJ/(m²K)", 1000, "κ1"),
    ("outside_heat_capacity", "Outside heat capacity", "kJ/(m²K)", 1000, "κ2"),
)


def periodic_rows(figures: PeriodicFigures) -> list[tuple[str, str]]:
    """A label for each figure, and its value with the unit."""
    return [(label, f"{value} {unit}".strip()) for label, value, unit, *_ in figure_rows(figures)]


def periodic_summary(figures: PeriodicFigures, *, warnings: bool = True) -> str:
    """The figures and the equivalent layers, as plain text that standard output can encode."""
    case, conditions = figures.case, figures.conditions
    lines = opening_lines(figures.name, case, converged=figures.converged)
    subject = "The wall as laid" if case.wall else "The bare block"
    u_value, lower, upper = bounded(figures.u_value, figures.u_value_bounds)
    rows = [
        *figure_rows(figures),
        (),
        ("U-value", u_value, "W/(m²K)", "", f"steady; between {lower} and {upper}"),
        ("Whole heat capacity", f"{figures.heat_capacity / 1000:.4g}", "kJ/(m²K)"),
    ]
    lines.append(f"{subject}, at a period of {figures.period_hours:g} h")
    lines += [f"  {line}".rstrip() for line in aligned(rows, "<><")]
    lines += ["", "Equivalent plane layers, from the inside"]
    lines += [f"  {line}" for line in aligned(layer_rows(figures), ">")]
    lines += [f"  {misfit_text(figures)}", ""]
    lines += [
        f"Cavities by {conditions.cavity_model}, with {conditions.radiation} radiation. Surface "
        f"resistances {conditions.inside_resistance:.4g} and {conditions.outside_resistance:.4g} "
        "m²K/W.".replace("radiosity radiation", "radiosity"),
        f"{figures.method}, {figures.nodes:,} nodes. Each ± is an estimate of the grid's error, "
        "and no bound.",
    ]
    if warnings:
        lines += [f"warning: {warning}" for warning in figures.warnings]
    return printable("\n".join(lines))


def misfit_text(figures: PeriodicFigures) -> str:
    """How well the equivalent layers follow the wall."""
    misfit = figures.equivalent_misfit
    text = (
        f"They give the inside admittance within {percent_up(max(misfit.inside_admittance, 1e-4))}"
    )
    if misfit.transmittance is None:
        return f"{text}."
    return f"{text}, and the transmittance within {percent_up(max(misfit.transmittance, 1e-4))}."


def figure_rows(figures: PeriodicFigures) -> Iterator[tuple[str, ...]]:
    """For each figure: its label, its value, its unit, its error and its meaning."""
    for key, label, unit, scale, meaning in _FIGURES:
        value, error = figures[key], figures.errors[key]
        if value is None:
            yield label, "none", "", "", "too little gets through"
        elif value == 0:
            yield label, f"below {error:.0e}", unit, "", meaning
        else:
            text, doubt = _with_error(value / scale, error / scale)
            yield label, text, unit, f"±{doubt}", meaning


def _with_error(value: float, error: float) -> tuple[str, str]:
    """At most four digits, and the error rounded up in the last of them."""
    mantissa, _, power = f"{value:e}".partition("e")
    suffix = ""
    if abs(value) < _SMALL:
        value, error, suffix = float(mantissa), error / 10.0 ** int(power), f"e{power}"
    decimals = decimals_for(value, max(error, 3e-5 * abs(value)))
    decimals = min(decimals, max(3 - (0 if suffix else int(power)), 0))
    step = 10.0**-decimals
    return fixed(value, decimals) + suffix, fixed((error // step + 1) * step, decimals) + suffix


def layer_rows(figures: PeriodicFigures) -> list[tuple[str, ...]]:
    """A row of units, and a row for each equivalent layer."""
    return [
        ("mm", "W/(m K)", "kg/m³", "J/(kg K)"),
        *(
            (
                f"{1000 * layer.thickness:.1f}",
                f"{layer.conductivity:#.4g}",
                f"{layer.density:.0f}" if layer.density >= 100 else f"{layer.density:#.3g}",
                f"{layer.specific_heat:.0f}",
            )
            for layer in figures.equivalent_layers
        ),
    ]
