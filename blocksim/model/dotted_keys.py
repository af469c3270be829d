"""Change values in a case's nested tables by dotted keys."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from blocksim.errors import InputError, nearest_hint
from blocksim.model.materials import Material, find_material
from blocksim.model.tables.surroundings import Air

_STEP = re.compile(r"""\s*(?:"([^"]*)"|'([^']*)'|\[(\d+)\]|([^."'\[\]]+))\s*(?:\.(?!$)|(?=\[)|$)""")

# Keys of which a table holds only one, so that setting one takes the others out.
ALTERNATIVES = (
    {"surface_resistance", "heat_transfer_coefficient"},
    {"moisture", "moisture_by_mass"},
    {"dry_conductivity", "skeleton_conductivity", "conductivity_by_density"},
    {"conductivity", "conductivity_by_density"},
    {"rectangle", "circle", "polygon", "wkt"},
    {"depth", "diameter", "void_fraction"},
    {"length", "cross_web"},
    {"drawing", "outline", "width"},
    {"drawing", "outline", "thickness"},
)
# What a layer or a joint of the wall gives in place of a material.
_INLINE = ("conductivity", "density", "specific_heat")
# Tables whose keys are names that the user chose.
_NAMED = ("materials", "probes", "layers")


def with_changes(data: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of `data` with each dotted key set. List indices count from 0; None removes a key.

    Tables that are left at their defaults are added, and so is a library material of which one key
    changes. Setting one of two alternatives, such as `surface_resistance`, removes the other.
    Changes to the cavities of a drawing that is not yet read are left out: see `changed_and_left`.
    """
    return changed_and_left(data, changes)[0]


def changed_and_left(
    data: Mapping[str, Any], changes: Mapping[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The tables of `with_changes`, and the changes to make once their drawing has been read.

    A drawing's cavities are numbered after the case's own.
    """
    if not isinstance(changes, Mapping):
        raise InputError('changes must be a dict, such as {"materials.clay.conductivity": 0.5}')
    changed, left = _changed(data, changes, may_leave=True)
    if left and value_at(changed, "block", "drawing") is None:
        return _changed(data, changes, may_leave=False)
    return changed, left


def _changed(
    data: Mapping[str, Any], changes: Mapping[str, Any], may_leave: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    changed, left = dict(data), dict[str, Any]()
    paths = {key: split_key(key) for key in changes}
    folded = {tuple(step.casefold() for step in path) for path in paths.values()}
    added: dict[str, str] = {}
    for key, path in paths.items():
        is_cavity = may_leave and len(path) > 1 and path[0].casefold() == "cavities"
        # Those after the first wait too, since removing a cavity changes the numbers.
        if is_cavity and (left or _is_beyond_cavities(changed, path, changes[key])):
            left[key] = changes[key]
            continue
        try:
            if len(path) > 2 and path[0].casefold() == "materials" and changes[key] is not None:
                changed, path, is_new = _with_material(changed, path)
                added |= {key: path[1]} if is_new else {}
            changed = _with_both_walls(changed, path)
            for rival in _rivals(path) if changes[key] is not None else ():
                if not any(other[: len(rival)] == rival for other in folded):
                    changed = _with_value(changed, list(rival), None)
            value = changes[key]
            # As a table, a material can be changed further by a later key.
            value = value.to_dict() if isinstance(value, Material) else value
            changed = _with_value(changed, path, value)
        except InputError as error:
            raise error.within(key) from None
    for key, name in added.items():
        used = list(dict.fromkeys(_material_names(changed)))
        if name.casefold() not in (word.strip().casefold() for word in used):
            hint = nearest_hint(name, used)
            if value_at(changed, "block", "drawing") is not None:
                hint += f" For a drawing's inserts, also set block.layers.LAYER={name}."
            raise InputError(f"{key}: the case uses no '{name}'. {hint}")
    return changed, left


def _is_beyond_cavities(data: Mapping[str, Any], path: list[str], value: Any) -> bool:
    """Whether `cavities.N...` neither names one of the case's own, nor adds one to them."""
    own = value_at(data, "cavities") or []
    if not isinstance(own, list | tuple) or not path[1].isdecimal() or len(path[1]) > 9:
        return False
    adds = len(path) == 2 and value is not None
    return int(path[1]) >= len(own) + adds


def split_key(key: str) -> list[str]:
    """The steps of `cavities.0.emissivity`, `cavities[0].emissivity` or `probes."a.b"`."""
    steps: list[str] = []
    place = 0
    while isinstance(key, str) and len(steps) < 20 and (found := _STEP.match(key, place)):
        steps.append(found[found.lastindex or 0].strip())
        place = found.end()
        if place == len(key):
            return steps
    raise InputError(f"{key!r} is no dotted key; write one like materials.clay.conductivity")


def value_at(data: Any, *path: str) -> Any:
    """The value at these steps, in any letter case; None where there is none."""
    for step in path:
        if isinstance(data, Mapping):
            data = data.get(_spelling(data, step))
        elif isinstance(data, list | tuple) and step.isdecimal() and int(step) < len(data):
            data = data[int(step)]
        else:
            return None
    return data


def _spelling(table: Mapping[str, Any], step: str) -> str:
    if step in table:
        return step
    return next((key for key in table if str(key).strip().casefold() == step.casefold()), step)


def _with_value(holder: Any, path: list[str], value: Any, named: bool = False) -> Any:
    """`named` says that the holder's keys are the user's own names, which may be digits."""
    if not path:
        return value
    step = path[0]
    if holder is None and value is None:
        return None
    if isinstance(holder, list | tuple) or (holder is None and step.isdecimal() and not named):
        return _with_item(list(holder or ()), path, value)
    if holder is not None and not isinstance(holder, Mapping):
        raise InputError(f"there is no '{step}' inside the value {holder!r}")
    table = dict(holder or {})
    name = _spelling(table, step)
    table[name] = _with_value(table.get(name), path[1:], value, step.casefold() in _NAMED)
    if table[name] is None:
        del table[name]
    return table


def _with_item(items: list[Any], path: list[str], value: Any) -> list[Any]:
    step = path[0]
    if len(path) == 1 and step == str(len(items)) and value is not None:
        return [*items, value]
    if not (step.isdecimal() and len(step) < 10 and int(step) < len(items)):
        span = f"it has {len(items)}, counted from 0" if items else "it is empty"
        raise InputError(f"the list has no item '{step}'; {span}")
    items[int(step)] = _with_value(items[int(step)], path[1:], value)
    return [item for item in items if item is not None]


def _rivals(path: list[str]) -> Iterator[tuple[str, ...]]:
    """The alternative keys that must be removed when this one is set."""
    steps = [step.casefold() for step in path]
    *table, key = steps
    if steps[0] == "wall" and len(table) > 1:
        rivals = {"material": _INLINE, "conductivity": ("material",)}.get(key, ())
        yield from ((*table, rival) for rival in rivals)
    # A width does not say what thickness should replace a drawing, so it removes nothing.
    if table and table[-1] not in _NAMED and key not in ("width", "thickness"):
        for group in ALTERNATIVES:
            if key in group:
                yield from ((*table, rival) for rival in group - {key})


def _with_material(data: dict[str, Any], path: list[str]) -> tuple[dict[str, Any], list[str], bool]:
    """Add the material of `materials.NAME.key` if the case lacks it, and say whether it was."""
    for end in range(2, len(path)):
        name = ".".join(path[1:end])  # A name such as "clay 0.7" has a dot of its own.
        if value_at(data, "materials", name) is not None:
            return data, [path[0], name, *path[end:]], False
    try:
        table = find_material(path[1], {})[1].to_dict()
    except InputError:
        table = {}
    return _with_value(data, path[:2], table), path, True


def _with_both_walls(data: dict[str, Any], path: list[str]) -> dict[str, Any]:
    """Spell an emissivity out as a pair, where one wall's is about to be set."""
    if len(path) < 3 or path[-2].casefold() != "emissivity" or path[0].casefold() == "materials":
        return data
    given = value_at(data, *path[:-1]), value_at(data, "air", "emissivity"), Air().emissivity
    walls = next(value for value in given if value is not None)
    return _with_value(data, path[:-1], walls if isinstance(walls, list | tuple) else [walls] * 2)


def _material_names(data: Any, key: str = "") -> Iterator[str]:
    """Every name by which the tables refer to a material."""
    if isinstance(data, Mapping):
        for name, value in data.items():
            folded = str(name).strip().casefold()
            if isinstance(value, str | int) and (folded in ("material", "fill") or key == "layers"):
                yield str(value)
            elif folded == "mortars":
                yield from map(str, value if isinstance(value, list | tuple) else [value])
            elif folded not in ("materials", "cavities", "polygon"):
                yield from _material_names(value, folded)
    elif isinstance(data, list | tuple):
        for item in data:
            yield from _material_names(item)
