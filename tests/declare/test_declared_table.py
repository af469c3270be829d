"""The table over materials and mortars, and the keys of [declare]."""

import datetime
import math
import re
from pathlib import Path

import pytest
from pytest import approx
from samples.declared_cases import WET, count_solves, solid

import blocksim
from blocksim.model.declaring.variants import table_cases
from blocksim.model.measures import hole_shares
from blocksim.model.tables.declare import Declare

ROOT = Path(__file__).parents[2]
JOINTED = {"head_joint": {"material": "mortar", "width": 10}}
CURVE = {"conductivity_by_density": [[1000, 0.2], [2000, 0.6]], "density": 1500}


def test_rows_keep_the_moisture_and_the_case_keeps_its_figures():
    """A solid block has its material's λ, and λ·exp(fψ·ψ) when wet."""
    found = blocksim.declare(solid(WET | {"density": 1400}), conductivities=[0.2, 0.5])
    assert found.unit_dry == approx(0.35)
    for row, dry in zip(found.table, (0.2, 0.5), strict=True):
        assert (row.conductivity, row.unit_dry, row.gross_density) == approx((dry, dry, 1400))
        assert row.unit_design == approx(dry * math.exp(0.1))


def test_densities_follow_the_curve_or_come_in_pairs():
    case = solid().replace({"materials.clay": CURVE, "declare.densities": [1000, 2000]})
    rows = [(row.unit_dry, row.gross_density) for row in blocksim.declare(case).table]
    assert rows == [approx((0.2, 1000)), approx((0.6, 2000))]
    [pair] = blocksim.declare(case, conductivities=[0.3], densities=[900]).table
    assert (pair.unit_dry, pair.density) == approx((0.3, 900))
    # A keyword is not paired with the case's other list.
    assert [row.density for row in blocksim.declare(case, conductivities=[1, 2]).table] == [
        1500
    ] * 2


def test_each_material_is_laid_in_each_mortar(monkeypatch):
    """With a joint from face to face, paths in parallel bound λ_eq from above."""
    made = count_solves(monkeypatch)
    mortars = ["Mortar", "0,35", 0.97]
    found = blocksim.declare(solid(wall=JOINTED), conductivities=[0.35, 0.5], mortars=mortars)
    assert [row.mortar for row in found.table] == ["mortar", None, None] * 2
    for row in found.table:
        parallel = (250 * row.conductivity + 10 * row.mortar_conductivity) / 260
        assert 0.99 * parallel < row.bounds["masonry_dry"][0] <= parallel * (1 + 1e-9)
    assert found.table[1].masonry_dry == approx(0.35)
    assert len(made) == 2 + 2 * 2  # The library's mortar has λ = 0.97 too.


def test_air_joints_and_fills_are_not_replaced():
    bed = {"conductivity": 1, "density": 1800, "thickness": 12, "block_height": 238}
    bed |= {"strips": [0, 90], "fill": "wool"}
    wall = {"head_joint": {"material": "air", "width": 2}, "bed_joint": bed}
    [row] = table_cases(solid(wall=wall, declare={"mortars": "light-mortar"}))
    assert row.wall.head_joint.material == "air"
    assert (row.wall.bed_joint.material, row.wall.bed_joint.fill) == ("light-mortar", "wool")
    assert blocksim.Case.from_dict(row.to_dict()).wall == row.wall


def test_a_mortar_that_only_the_table_names_can_be_changed():
    wet = {f"materials.light-mortar.{key}": value for key, value in WET.items()}
    case = solid(wall=JOINTED, declare={"mortars": ["light-mortar"]}).replace(wet)
    found = blocksim.declare(case)
    assert found.masonry_design is None
    assert found.table[0].masonry_design > found.table[0].masonry_dry


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"declare.conductivities": [0.1 * n for n in range(1, 18)]}, "limit of 16"),
        ({"declare.mortars": [1, 2, 3, 4, 5]}, "limit of 4"),
        ({"declare.conductivities": [0, 3]}, "conductivities[0]: is 0, but must be above 0"),
        ({"declare.conductivities": [1, 2, 1, 4]}, "has 1 twice"),
        ({"declare.densities": "1400,1600"}, "square brackets"),
        ({"declare.densities": ["1400,1600"]}, "1400,1600"),
        ({"declare.densities": ["1,400"]}, "could be 1.400 or 1400"),
        ({"declare.densities": [1400]}, "'blocksim material --fit'"),
        ({"declare": {"densities": [1, 2], "conductivities": [1]}}, "make pairs"),
        ({"declare.mortars": ["motar"]}, "mortars[0]: material 'motar' is not defined. Did you"),
        ({"declare.mortars": ["-1"]}, "declare.mortars[0]: is -1, but must be above 0"),
        ({"declare.mortars": [math.nan]}, "finite"),
        ({"declare.mortars": ["air"]}, "air is no mortar"),
        ({"declare.mortars": [1], "wall.head_joint.material": "air"}, "no joint of mortar"),
        ({"declare.mortars": [1], "wall": None}, "no joint of mortar"),
        ({"declare.conductivities": [1], "block.material": "phenolic-foam"}, "foam model"),
        ({"declare.conductivities": [1, 0.01], "block.material": "brick"}, "conductivities[1]"),
        ({"declare.grip_holes": [[5, 5]]}, "grip_holes[0]: (5, 5) mm lies in no hole"),
        ({"declare.makr": "x"}, "Did you mean 'maker'?"),
    ],
)
def test_a_bad_table_is_refused_before_any_solve(changes, words, monkeypatch):
    made = count_solves(monkeypatch)
    with pytest.raises(blocksim.InputError, match=re.escape(words)):
        blocksim.declare(solid(wall=JOINTED).replace(changes))
    assert not made


def test_likely_slips_in_the_lists_are_warned_of():
    case = solid({}, {"mortar": {"conductivity": 1} | WET}, wall=JOINTED)
    found = blocksim.declare(case, conductivities=[350], densities=[1.4], mortars=[0.2])
    for words in ("in mW/(m K), write 0.35", "write 1400", "mortars[0] is dry in the design"):
        assert words in " ".join(found.warnings)


def test_the_table_is_saved_and_loaded(tmp_path):
    table = {"date": datetime.date(2026, 3, 1), "mortars": ["mortar", 0.2], "densities": [1400]}
    case = solid(declare=table)
    blocksim.save(case, tmp_path / "case.toml")
    assert blocksim.load(tmp_path / "case.toml").declare == case.declare
    assert case.declare.date == "2026-03-01"


def test_the_example_has_its_rows_and_the_manual_every_key():
    case = blocksim.load(ROOT / "examples" / "data_sheet.toml")
    assert len(table_cases(case)) == 9 and hole_shares(case).grip
    page = (ROOT / "docs" / "case-format.md").read_text(encoding="utf-8")
    assert all(f"| `{key}` |" in page for key in Declare.model_fields)
