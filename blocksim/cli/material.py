"""`blocksim material`: list the library; tabulate, plot and fit a material's conductivity."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

from blocksim.cli import console
from blocksim.cli.material_choice import Chosen, choose
from blocksim.cli.outputs import check_outputs, tell_written
from blocksim.cli.settings import parse_settings, refuse_rival
from blocksim.errors import InputError
from blocksim.limits import MAX_CURVE_POINTS

if TYPE_CHECKING:
    from blocksim.arrays import FloatArray
    from blocksim.io.display.materials import Columns
    from blocksim.model.materials import Material
    from blocksim.model.materials.density_line import DensityLine
    from blocksim.model.materials.fit import Fit

_EXAMPLES = """\
examples:
  blocksim material                                     the built-in library
  blocksim material brick-1640 --plot brick.png         from dry to saturated
  blocksim material brick-1640 --against temperature --moisture 5% --csv brick.csv
  blocksim material phenolic-foam --set salt.name=NaCl --set salt.content=0.08
  blocksim material clay --case block.toml              a material of your own
  blocksim material --fit densities.csv --plot fit.png  conductivity against density
  blocksim material brick-1640 --fit measured.csv --set density=1600
  blocksim material capillary --fit measured.csv --set density=1700 --set free_saturation=0.25"""

_TABLE_ROWS = 11
_PLOT_POINTS = 401
_TEMPERATURES = (0.0, 40.0)
_DESIGN_MOISTURE = 0.1
"""Where the curve of the design rule ends by default, since it has no saturation of its own."""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("name", nargs="?", metavar="MATERIAL", help="a library entry, a model or a case file")
    add("--case", metavar="FILE", help="look MATERIAL up in this case first")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="change a material's key")
    add("--against", type=str.casefold, choices=["moisture", "temperature"], help="what to vary")
    add("--from", dest="start", metavar="X", help="where to start (default: dry, or 0 °C)")
    add("--to", dest="end", metavar="X", help="where to end (default: saturated, or 40 °C)")
    add("--steps", type=int, metavar="N", help=f"rows of the table (default: {_TABLE_ROWS})")
    add("--moisture", metavar="X", help="m³/m³, as 0.05 or 5%%, where it is not varied")
    add("--temperature", metavar="T", help="°C, where it is not varied (default: 20)")
    add("--fit", metavar="FILE", help="fit the model to these measurements: CSV or .xlsx")
    add("--sheet", metavar="NAME", help="the workbook's sheet, by name or by number from 1")
    add("--parameter", action="append", default=[], metavar="KEY", help="a key to fit; repeatable")
    add("--columns", metavar="NAMES", help='the file\'s columns, as "moisture %%,conductivity"')
    add("--csv", metavar="FILE", help="write the table, or the fit's residuals, as CSV")
    add("--plot", metavar="FILE", help="draw the curve: .png, .svg or .pdf")
    add("--json", action="store_true", help="print one JSON object instead of text")


def run(args: argparse.Namespace) -> int:
    if args.fit is None and (args.parameter or args.columns or args.sheet):
        raise InputError("--sheet, --parameter and --columns go with --fit FILE")
    if args.fit and args.case is None and args.name is None:
        args.name = "constant"
        args.parameter = args.parameter or ["conductivity_by_density"]
    if args.case is None and args.name in (None, "list"):
        return _list(args)
    settings = parse_settings(args.set)
    for key in ("moisture", "temperature"):
        if getattr(args, key) is not None:
            refuse_rival(f"--{key}", settings, key)
    chosen = choose(args.name, args.case, settings)
    measurements = [Path(args.fit)] if args.fit else []
    outputs = {"--csv": args.csv, "--plot": args.plot}
    check_outputs(outputs, [*chosen.files, *measurements])
    status = _tabulate(args, chosen) if args.fit is None else _fit(args, chosen)
    tell_written(outputs)
    return status


def _list(args: argparse.Namespace) -> int:
    from blocksim.io.display.materials import library_entries, library_text

    if any(
        value not in (None, []) for key, value in vars(args).items() if key not in ("name", "json")
    ):
        raise InputError("name a material first; `blocksim material` lists the built-in ones")
    if args.json:
        console.print_json({"materials": library_entries()})
    else:
        print(library_text())
    return console.SOLVED


def _tabulate(args: argparse.Namespace, chosen: Chosen) -> int:
    import numpy as np

    from blocksim.io.display import materials as material_text
    from blocksim.model.materials import material

    try:
        described = material(**chosen.table)
    except InputError as error:
        raise error.within(chosen.name) from None
    held = _held(args)
    free = "moisture" if described.saturation > 0 and args.moisture is None else "temperature"
    against = args.against or free
    if held[against] is not None:
        raise InputError(f"--{against} holds what is varied; give its range with --from and --to")
    steps = _TABLE_ROWS if args.steps is None else args.steps
    if not 1 <= steps <= MAX_CURVE_POINTS:
        raise InputError(f"--steps is {steps}, but must be from 1 to {MAX_CURVE_POINTS:,}")
    span = _span(args, described, against)
    water, t = described.state(**held | {against: np.linspace(*span, steps)})
    value, lower, upper = described.estimate(water, t, unit=chosen.unit)
    columns = {"moisture": water, "temperature": t, "conductivity": value}
    columns |= {"lower": lower, "upper": upper}
    _plot(args, chosen, described, held | {against: np.linspace(*span, _PLOT_POINTS)})
    block = material_text.material_block(chosen.name, described)
    text = f"{block}\n\n{material_text.curve_text(columns)}"
    return _report(args, chosen, described, columns, text, {"against": against}, [])


def _fit(args: argparse.Namespace, chosen: Chosen) -> int:
    from blocksim.io.display import materials as material_text
    from blocksim.io.measurements.reader import read_measurements
    from blocksim.model.materials.fitting import fit_material

    measured = read_measurements(
        args.fit, args.columns.split(",") if args.columns else (), sheet=args.sheet
    )
    held = _held(args)
    for key, value in held.items():
        if value is not None and getattr(measured, key) is not None:
            raise InputError(f"{args.fit}: has a {key} column already; leave out --{key}")
    keys = [key for listed in args.parameter for key in listed.split(",")]
    fit = fit_material(chosen.table, measured, keys, unit=chosen.unit, **held)
    extra = {
        "parameters": fit.parameters,
        "standard_errors": fit.standard_errors,
        "rms_residual": fit.rms_residual,
        "toml": material_text.material_block(chosen.name, fit.material),
    }
    if fit.line:
        _plot_line(args, fit, fit.line)
        extra |= {"against": "density", **material_text.line_figures(fit, fit.line)}
    else:
        _plot_fit(args, chosen, fit)
    columns, text = material_text.fit_columns(fit), material_text.fit_text(chosen.name, fit)
    return _report(
        args, chosen, fit.material, columns, text, extra, [*measured.warnings, *fit.warnings]
    )


def _plot_fit(args: argparse.Namespace, chosen: Chosen, fit: "Fit") -> None:
    import numpy as np

    states = {"moisture": fit.moisture, "temperature": np.maximum(fit.temperature, 0.0)}
    varied = fit.material.saturation > 0 and (np.ptp(fit.moisture) or not np.ptp(fit.temperature))
    against = args.against or ("moisture" if varied else "temperature")
    x = states[against]
    start, end = _span(args, fit.material, against)
    curve = {key: float(np.median(values)) for key, values in states.items()}
    span = np.linspace(min(start, x.min()), max(end, x.max()), _PLOT_POINTS)
    _plot(args, chosen, fit.material, curve | {against: span}, (x, fit.measured))


def _plot_line(args: argparse.Namespace, fit: "Fit", line: "DensityLine") -> None:
    if args.against or args.start or args.end:
        raise InputError("a fit against density takes no --against, --from or --to")
    if args.plot:
        from blocksim.io.plots import Picture, save_figure
        from blocksim.io.plots.material import plot_density_line

        picture = Picture()
        plot_density_line(fit, line, picture.add_subplot())
        save_figure(picture, args.plot)


def _number(option: str, text: str | None, quantity: str) -> float | None:
    from pydantic import TypeAdapter, ValidationError

    from blocksim.model.keys.messages import explain
    from blocksim.model.keys.values import Share, Spec, Temperature

    if text is None:
        return None
    try:
        return TypeAdapter(Share if quantity == "moisture" else Temperature).validate_python(text)
    except ValidationError as error:
        raise explain(error, Spec).within(option) from None


def _held(args: argparse.Namespace) -> dict[str, Any]:
    return {
        key: _number(f"--{key}", getattr(args, key), key) for key in ("moisture", "temperature")
    }


def _span(args: argparse.Namespace, described: "Material", against: str) -> tuple[float, float]:
    from blocksim.model.materials.design import DesignRule

    if against == "moisture" and described.saturation == 0:
        raise InputError(
            f"this {described.model} material takes no water; use --against temperature"
        )
    wettest = _DESIGN_MOISTURE if isinstance(described, DesignRule) else described.saturation
    usual = (0.0, wettest) if against == "moisture" else _TEMPERATURES
    start, end = _number("--from", args.start, against), _number("--to", args.end, against)
    for option, given in (("--from", start), ("--to", end)):
        if against == "moisture" and given and given > described.saturation:
            raise InputError(
                f"{option} is {given:g}, above this material's saturation of "
                f"{described.saturation:.4g}"
            )
    return usual[0] if start is None else start, usual[1] if end is None else end


def _plot(
    args: argparse.Namespace,
    chosen: Chosen,
    described: "Material",
    state: dict[str, Any],
    measured: "tuple[FloatArray, FloatArray] | None" = None,
) -> None:
    if args.plot:
        from blocksim.io.plots import Picture, save_figure
        from blocksim.io.plots.material import plot_conductivity

        picture = Picture()
        ax = picture.add_subplot()
        plot_conductivity(
            described, **state, measured=measured, label=chosen.name, unit=chosen.unit, ax=ax
        )
        save_figure(picture, args.plot)


def _report(
    args: argparse.Namespace,
    chosen: Chosen,
    described: "Material",
    columns: "Columns",
    text: str,
    extra: dict[str, Any],
    warnings: list[str],
) -> int:
    from blocksim.io.display.materials import curve_csv, material_keys
    from blocksim.io.files.atomic import write_text
    from blocksim.model.warnings import value_warnings

    if args.csv:
        write_text(args.csv, curve_csv(columns))
    warnings = [
        *warnings,
        *value_warnings(chosen.name, described),
        *described.key_warnings(chosen.unit),
    ]
    if args.json:
        lists = {key: values.tolist() for key, values in columns.items()}
        head = {"name": chosen.name, "material": material_keys(described)}
        console.print_json(head | extra | lists | {"warnings": warnings})
    else:
        print(text)
    for warning in warnings:
        console.warn(warning)
    return console.SOLVED
