"""Dotted keys reach the cavities of a drawing. The reference is the same block, typed out."""

import pytest
from commands import run
from samples.study_cases import here

import blocksim
from blocksim import InputError
from blocksim.study import Study

SLOTS = [[10, y, 240, y + 20] for y in (15, 50, 85)]
OWN = {"rectangle": [10, 2, 20, 8]}
KEYS = {"block.material": "clay", "block.drawing_units": "mm"}


@pytest.fixture(scope="module")
def drawing(tmp_path_factory):
    rings = [
        f"({a} {b}, {c} {b}, {c} {d}, {a} {d}, {a} {b})"
        for a, b, c, d in [[0, 0, 250, 120], *SLOTS]
    ]
    path = tmp_path_factory.mktemp("drawn") / "block.wkt"
    path.write_text(f"POLYGON ({', '.join(rings)})")
    return path


def cavities(drawing, changes):
    return blocksim.load(drawing, KEYS | changes).to_dict()["cavities"]


def test_they_follow_the_cases_own(drawing):
    first, second, third = ({"rectangle": slot} for slot in SLOTS)
    foil = {"emissivity": [0.1, 0.1]}
    assert cavities(drawing, {"cavities.1.emissivity": 0.1}) == [first, second | foil, third]
    assert cavities(drawing, {"cavities[0]": None}) == [second, third]
    assert cavities(drawing, {"cavities.0": OWN}) == [OWN, first, second, third]
    changes = {"cavities": [OWN], "cavities.1.emissivity": 0.1, "cavities.0": None}
    assert cavities(drawing, changes) == [first | foil, second, third]
    with pytest.raises(InputError, match=r"cavities.3.emissivity: .*it has 3, counted from 0"):
        cavities(drawing, {"cavities.3.emissivity": 0.1})


def test_the_command_and_a_study_give_the_typed_block(drawing):
    slots = [{"rectangle": SLOTS[0], "emissivity": 0.1}, {"rectangle": SLOTS[1]}]
    block = {"width": 250, "thickness": 120, "material": "clay"}
    typed = blocksim.solve(blocksim.Case(block=block, cavities=slots)).lambda_eq
    settings = "--set", "cavities.0.emissivity=0.1", "--set", "cavities.2=none"
    outcome = run("solve", drawing, "--material", "clay", "--units", "mm", "--json", *settings)
    assert outcome.json["lambda_eq"] == typed
    study = Study(drawing, {"cavities.0.emissivity": [0.1]}, set=KEYS | {"cavities.2": None})
    assert here(study)["lambda_eq"] == [typed]
