"""Values that are allowed, but more likely a slip than meant."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from blocksim.model.case import Case
from blocksim.model.geometry.section import Section
from blocksim.model.keys.values import METRES_PER_UNIT
from blocksim.model.materials import Material
from blocksim.model.tables.wall_checks import wall_warnings
from blocksim.physics.cavity import AIR_TEMPERATURES

IN_KILOJOULES = 20
"""A specific heat below this is in kJ/(kg K): every solid lies between 0.1 and 5 of those."""
_USUAL_SIZE = (0.04, 1.0)
"""A block's longer side is at least the first, and its thickness at most the second, m."""
_METAL = re.compile(
    r"steel|stahl|acier|acero|acciaio|inox|stainless|iron|eisen|alu|copper|kupfer|brass|bronze|zinc"
    r"|lead|titan|metal|foil|rebar|anchor|anker|(?<![a-z])(stal|ties?|bars?|bolts?)(?![a-z])"
    r"|стал|метал|алюм",
    re.IGNORECASE,
)
_LIGHTEST_METAL = 2600
"""kg/m³, a little under aluminium's."""
_THICKEST_SHEET = 0.003
"""A layer of the wall up to this may be sheet metal, m."""


def case_warnings(case: Case) -> list[str]:
    """A warning for each likely slip in a valid case. Quick enough to call on every solve."""
    section = case.section()
    return [
        *_size_warnings(case, section),
        *_face_warnings(case),
        *_material_warnings(case, section),
        *_cavity_warnings(case, section),
        *_layout_warnings(case),
        *_repeat_warnings(case),
        *_wall_warnings(case),
    ]


def _is_usual(width: float, thickness: float) -> bool:
    smallest, thickest = _USUAL_SIZE
    return max(width, thickness) >= smallest and thickness <= thickest and width <= 20


def _size_warnings(case: Case, section: Section) -> Iterator[str]:
    width, thickness = section.width / case.unit, section.thickness / case.unit
    if any("drawing_units" in warning for warning in case.warnings):
        return
    if not _is_usual(section.width, section.thickness):
        fitting = [
            f'"{name}"'
            for name, unit in METRES_PER_UNIT.items()
            if _is_usual(width * unit, thickness * unit) and max(width, thickness) * unit <= 1.5
        ]
        cure = f"did you mean units = {' or '.join(fitting)}?" if fitting else "check its units."
        yield f"the block is {width:g} × {thickness:g} {case.units}, an unlikely size; {cure}"
    elif min(section.width, section.thickness) < 0.001:
        key, size = ("width", width) if width < thickness else ("thickness", thickness)
        yield (
            f"block.{key} is only {size:g} {case.units}; if that is in metres, write "
            f"{size / case.unit:g}."
        )


def _kelvin_warnings(key: str, temperature: float | None) -> Iterator[str]:
    # The range of weather and of rooms, in kelvin.
    if temperature is not None and 233 <= temperature <= 333:
        yield (
            f"{key}.temperature is {temperature:g} °C; if that is in kelvin, write "
            f"{temperature - 273.15:.4g}."
        )


def _face_warnings(case: Case) -> Iterator[str]:
    for side, face in (("inside", case.inside), ("outside", case.outside)):
        yield from _kelvin_warnings(side, face.temperature)
        if case.units == "in" and 60 <= face.temperature <= 110:
            yield (
                f"{side}.temperature is {face.temperature:g} °C; if that is in °F, write "
                f"{(face.temperature - 32) / 1.8:.3g}."
            )
        if face.resistance >= 2:
            given, other = "surface_resistance", "heat_transfer_coefficient"
            if face.surface_resistance is None:
                given, other = other, given
            yield (
                f"{side}.{given} is {getattr(face, given):g}, which all but insulates the face; "
                f"did you mean {other}?"
            )


def _material_warnings(case: Case, section: Section) -> Iterator[str]:
    skeleton = next(iter(section.materials))
    for name, material in case.materials.items():
        yield from value_warnings(f"materials.{name}", material, name == skeleton)
    for name, material in section.materials.items():
        yield from (f"materials.{name}: {text}" for text in material.key_warnings(case.unit))
        kinks = material.kinks()
        if kinks and case.units != "m" and 0 < kinks[-1] < section.thickness / case.unit / 200:
            yield (
                f"materials.{name}: the moisture profile ends at y = {kinks[-1]:g} {case.units}; "
                "its y are in the case's units, not in metres."
            )
    from_library = [name for name in section.materials if name not in case.materials]
    for name in from_library:
        unused = [other for other in case.materials if other not in section.materials]
        for near in get_close_matches(name, unused, n=1, cutoff=0.75):
            yield f"'{name}' comes from the built-in library; did you mean your own '{near}'?"


def value_warnings(
    key: str, material: Material, is_skeleton: bool = True, is_sheet: bool = False
) -> Iterator[str]:
    """Likely slips of unit in a material, whose table is called `key`."""
    is_metal = is_sheet or _METAL.search(key) or (material.density or 0) >= _LIGHTEST_METAL
    yield from _kelvin_warnings(key, material.temperature)
    if material.density is not None and material.density < 4:
        yield (
            f"{key}.density is {material.density:g} kg/m³; if that is in g/cm³ or kg/dm³, write "
            f"{material.density * 1000:g}."
        )
    if material.specific_heat is not None and material.specific_heat < IN_KILOJOULES:
        yield (
            f"{key}.specific_heat is {material.specific_heat:g} J/(kg K); if that is in kJ/(kg K), "
            f"write {material.specific_heat * 1000:g}."
        )
    for name in ("conductivity", "dry_conductivity", "skeleton_conductivity", "solid_conductivity"):
        value = vars(material).get(name)
        # No stone reaches 10 W/(m K), and no metal 450.
        if value is not None and value > (450 if is_metal and not is_skeleton else 10):
            or_metal = "" if is_skeleton or value > 450 else " If it is a metal, give its density."
            yield (
                f"{key}.{name} is {value:g} W/(m K), far above any masonry; if that is in "
                f"mW/(m K), write {value / 1000:g}.{or_metal}"
            )


def _wall_warnings(case: Case) -> Iterator[str]:
    if case.wall is not None:
        yield from wall_warnings(case.wall, case.materials, case.block.thickness, case.units)
        sizes = {key: size * case.unit for key, _, size in case.wall.parts() if "layers" in key}
        for key, material in case.wall.materials({}).items():
            is_sheet = key in sizes and sizes[key] <= _THICKEST_SHEET
            yield from value_warnings(key, material, is_skeleton=False, is_sheet=is_sheet)


def _cavity_warnings(case: Case, section: Section) -> Iterator[str]:
    height = case.air.height
    if height is not None and case.air.model != "iso15099":
        yield f'air.height has no effect with model = "{case.air.model}"; only "iso15099" uses it.'
    elif height is not None and height * case.unit < 0.01:
        yield (
            f"air.height is only {height:g} {case.units}; if that is in metres, write "
            f"{height / case.unit:g}."
        )
    coldest, hottest = AIR_TEMPERATURES
    airs = case.inside.temperature, case.outside.temperature
    if len(section.cavities) and not coldest <= min(airs) <= max(airs) <= hottest:
        yield (
            f"the cavity models hold for air from {coldest:g} to {hottest:g} °C, and are "
            "extrapolated in any cavity beyond that."
        )
    if not case.cavities or not len(section.cavities):
        return
    x0, y0, x1, y1 = section.cavity_boxes.T
    low, high = y0.argmin(), y1.argmax()
    for side, cavity, gap in (
        ("inside", low, y0[low]),
        ("outside", high, section.thickness - y1[high]),
    ):
        if gap <= 0:
            x = ((x0[cavity] + x1[cavity]) / 2 + section.start) % section.width / case.unit
            or_joint = ", or do the ends leave the joint open" if case.block.has_outline else ""
            yield (
                f"the cavity at x = {x:g} {case.units} is open to the {side} face, but is solved "
                f"as if a thin skin closed it; is a shell missing{or_joint}?"
            )
    reach = max(x1.max(), y1[high])
    if reach < 0.01 * min(section.width, section.thickness):
        yield (
            f"all cavities lie within {reach / case.unit:g} {case.units} of one "
            f"corner of the block; are their lengths in {case.units} too?"
        )


def _layout_warnings(case: Case) -> Iterator[str]:
    if label := case.layout_overlap:
        yield (
            f"{label} runs into the layout's holes with no web between them, so the thinnest web "
            "is 0. For a grip hole, set layout.keep_clear = true, and the pattern keeps a web away "
            "from it; if they are meant to join, set it to false."
        )


def _repeat_warnings(case: Case) -> Iterator[str]:
    for kind, shapes in (("cavities", case.cavities), ("inserts", case.inserts)):
        for index, shape in enumerate(shapes):
            if shape.repeat is None:
                continue
            if shape.rectangle:
                x0, y0, x1, y1 = shape.rectangle
                extents = abs(x1 - x0), abs(y1 - y0)
            elif shape.circle:
                extents = shape.circle.diameter, shape.circle.diameter
            else:
                continue  # Slanted shapes may nest without touching.
            for axis, count, pitch, extent in zip(
                "xy", shape.repeat.count, shape.repeat.pitch, extents, strict=True
            ):
                if count > 1 and abs(pitch) < extent * (1 - 1e-6):
                    yield (
                        f"{kind}[{index}].repeat has a pitch of {pitch:g} along {axis}, less than "
                        f"the shape's {extent:g} {case.units}; the pitch is the shape plus the web."
                    )
