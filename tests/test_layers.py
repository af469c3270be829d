"""Imports run one way. Those inside functions and under TYPE_CHECKING count too."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in sorted((ROOT / "blocksim").rglob("*.py"))
}

# The parts of each package, lowest first. A part may import only from earlier layers.
LAYERS = {
    "blocksim": [
        {"arrays", "errors", "limits", "version"},
        {"physics"},
        {"model"},
        {"solver"},
        {"io"},
        {"result"},
        {"response", "sensitivities"},
        {"declaration"},
        {"study"},
        {"validation"},
        {"__init__"},
        {"app"},
        {"cli"},
        {"__main__"},
    ],
    "blocksim.solver": [
        {"__init__", "mesh", "nonlinear"},
        {"elements", "adapt"},
        {"linear", "media", "field"},
        {"radiation"},
        {"bounds", "wall_field"},
        {"solution", "wave_field"},
        {"periodic_figures", "sensitivity_figures"},
        {"analyses"},
    ],
    "blocksim.io": [
        {"__init__", "files"},
        {"toml", "drawing", "measurements", "vtu", "energyplus"},
        {"cases", "display", "pvd"},
        {"plots"},
        {"report"},
    ],
    "blocksim.io.drawing": [
        {"lines"},
        {"formats", "topology", "placement"},
        {"reader"},
        {"resolve"},
        {"__init__"},
    ],
}


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in FILES else node.module


IMPORTS = {module: set(imported_modules(path)) & FILES.keys() for module, path in FILES.items()}

# The one exception. A notebook asks an object to draw itself, so `Case.plot` and `Case._repr_html_`
# must reach the pictures. They import them when they are called.
CASE, NOTEBOOK = "blocksim.model.case", "blocksim.io.plots.notebook"
IMPORTS[CASE].remove(NOTEBOOK)


def part_of(module, package):
    """The part of `package` that holds `module`; None for a module outside it."""
    if module == package:
        return "__init__"
    inner = module.removeprefix(f"{package}.")
    return None if inner == module else inner.partition(".")[0]


def test_no_modules_import_each_other_in_a_circle():
    assert "blocksim.model.case" in IMPORTS["blocksim"]  # Under TYPE_CHECKING.
    assert "blocksim.io.plots" in IMPORTS["blocksim.cli.solve"]  # Inside a function.
    TopologicalSorter(IMPORTS).prepare()  # Raises CycleError, which lists the circle.


@pytest.mark.parametrize("package", LAYERS)
def test_a_part_imports_only_from_earlier_layers(package):
    rank = {part: rank for rank, layer in enumerate(LAYERS[package]) for part in layer}
    parts = {module: part for module in FILES if (part := part_of(module, package))}
    assert set(parts.values()) == rank.keys()
    backwards = [
        (module, other)
        for module, part in parts.items()
        for other in IMPORTS[module] & parts.keys()
        if parts[other] != part and rank[parts[other]] >= rank[part]
    ]
    assert not backwards


def test_only_the_methods_that_draw_a_case_use_the_exception():
    users = [
        getattr(node, "name", None)
        for node in ast.walk(ast.parse(FILES[CASE].read_text(encoding="utf-8")))
        for child in ast.iter_child_nodes(node)
        if isinstance(child, ast.ImportFrom) and child.module == NOTEBOOK
    ]
    assert users == ["plot", "_repr_html_"]


def test_keys_and_materials_know_nothing_of_the_rest_of_the_model():
    for part, allowed in (("keys", {"keys"}), ("materials", {"keys", "materials"})):
        used = {
            part_of(other, "blocksim.model")
            for module in FILES
            if part_of(module, "blocksim.model") == part
            for other in IMPORTS[module]
        }
        assert used - {None} == allowed
