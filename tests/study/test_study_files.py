"""Study files: the designs that they stand for, and their faults."""

import numpy as np
import pytest
from samples.study_cases import here, slotted, study_file

from blocksim import InputError
from blocksim.study import Study


def values(key, given):
    return [design[key] for design in Study(slotted(), {key: given}).designs()]


def test_every_combination_with_the_last_key_fastest():
    study = Study(slotted(), {"layout.rows": [1, 2], "air.model": ["plates", "iso6946"]})
    assert len(study) == 4
    assert [tuple(design.values()) for design in study.designs()] == [
        (1, "plates"),
        (1, "iso6946"),
        (2, "plates"),
        (2, "iso6946"),
    ]


@pytest.mark.parametrize(
    ("key", "given", "expected"),
    [
        ("air.emissivity", {"from": 0.3, "to": 0.7, "steps": 5}, [0.3, 0.4, 0.5, 0.6, 0.7]),
        ("air.emissivity", {"From": "30 %", "TO": "0,1", "step": 0.1}, [0.3, 0.2, 0.1]),
        ("air.emissivity", {"from": 0.01, "to": 1, "steps": 3, "scale": "log"}, [0.01, 0.1, 1.0]),
        ("air.emissivity", ["5 %", "0,5", 0.9], [0.05, 0.5, 0.9]),
        ("air.emissivity", np.linspace(0.1, 0.3, 3), [0.1, 0.2, 0.3]),
        ("air.emissivity", [[0.05, 0.9]], [[0.05, 0.9]]),
        ("outside.temperature", {"from": -0.1, "to": 0.2, "steps": 4}, [-0.1, 0.0, 0.1, 0.2]),
        ("layout.depth", {"from": 5, "to": 12, "step": 3}, [5.0, 8.0, 11.0]),
        ("layout.rows", {"from": 1, "to": 3}, [1, 2, 3]),
        ("layout.rows", {"from": 1, "to": 5, "steps": 3}, [1, 3, 5]),
        ("layout.rows", {"from": 1, "to": 4, "steps": 3, "scale": "log"}, [1, 2, 4]),
        ("layout.rows", ["2", 3.0, np.int64(4)], [2, 3, 4]),
        ("layout.rows", 2, [2]),
        ("name", ["007", "5 %"], ["007", "5 %"]),
    ],
)
def test_values_come_out_as_one_would_type_them(key, given, expected):
    assert repr(values(key, given)) == repr(expected)


def test_a_latin_hypercube_has_one_design_in_each_part_of_each_range():
    vary = {"air.emissivity": {"from": 0, "to": 1}, "layout.rows": {"from": 1, "to": 4}}
    designs = list(Study(slotted(), vary, sample={"designs": 20, "seed": 3}).designs())
    assert sorted(int(design["air.emissivity"] * 20) for design in designs) == list(range(20))
    assert sorted(design["layout.rows"] for design in designs) == sorted([1, 2, 3, 4] * 5)
    assert designs == list(Study(slotted(), vary, sample={"designs": 20, "seed": 3}).designs())
    assert designs != list(Study(slotted(), vary, sample={"designs": 20, "seed": 4}).designs())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_as_typed_elsewhere(tmp_path, encoding):
    study_file(tmp_path, "")
    text = '# Größe\nCase = "block.toml"\n[Set]\nlayout.shell = 8\n[VARY]\nlayout.rows = [1, 2]'
    (tmp_path / "my study.toml").write_text(text, encoding, newline="\r\n")
    study = Study.load(tmp_path / "my study.toml")
    assert list(study.designs()) == [{"layout.rows": 1}, {"layout.rows": 2}]
    assert study.case.layout.shell == 8


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[vary]\n"layout.rwos" = [1, 2]', "vary: layout.rwos: unknown key. Did you mean 'rows'"),
        ('[vary]\n"layuot.rows" = [1, 2]', "Did you mean 'layout'"),
        ('[vary]\n"materials.caly.conductivity" = [1, 2]', "Did you mean 'clay'"),
        ('[vary]\n"materials.clay.conductivty" = [1, 2]', "Did you mean 'conductivity'"),
        ('[vary]\n"layout.rwos" = [1, 2]\n"air.emissivity" = [0.9, 90]', "Did you mean 'rows'"),
        ('[vary]\n"cavities.3.emissivity" = [0.1]', "cavities"),
        ('[vary]\n"air.emissivity" = [0,1, 0,5]', "decimals with a point"),
        ('[vary]\n"air.emissivity" = []', "no values"),
        ('[vary]\n"air.emissivity" = { from = 0, to = 1 }', "give steps"),
        ('[vary]\n"air.emissivity" = { min = 0, max = 1 }', "unknown key.*from, to"),
        ('[vary]\n"air.emissivity" = { from = 0, to = 1, steps = 1 }', "2 or more"),
        ('[vary]\n"air.emissivity" = { from = 0, to = nan, steps = 2 }', "finite"),
        ('[vary]\n"air.emissivity" = { from = 0, to = 1, steps = 3, scale = "log" }', "above 0"),
        ('[vary]\n"layout.rows" = { from = 1, to = 4, steps = 3 }', "whole numbers"),
        ('[vary]\n"layout.rows" = [1]\n"Layout.Rows" = [2]', "would undo"),
        ('[vary]\n"layout.rows" = [1]\nlayout.rows = [2]', "twice"),
        ("[vary]", "vary: has no keys"),
        ("", "vary: has no keys"),
        ("[varry]", "Did you mean 'vary'"),
        ("format = 2\n[future]", "format is 2.*install a newer"),
        ('[vary]\n"layout.rows" = [1]\n[limits]\nthinest_web = { min = 6 }', "'thinnest_web'"),
        ('[vary]\n"layout.rows" = [1]\n[limits]\nthinnest_web = 6', "min = 6"),
        ('[vary]\n"layout.rows" = [1]\n[limits]\nvoid_fraction = { max = 50 }', '"50 %"'),
        ('[vary]\n"layout.rows" = [1]\n[limits]\nu_value = { max = -1 }', "never below 0"),
        ('[vary]\n"layout.rows" = [1]\n[sample]\ndesigns = 1e12', "limit is 1,000,000"),
        ('[vary]\n"layout.depth" = { from = 1, to = 2, step = 1e-300 }', "limit of 1,000,000"),
        (
            '[vary]\n"layout.depth" = { from = 1, to = 2, steps = 1_000_000 }\n'
            '"layout.shell" = { from = 1, to = 2, steps = 1_000_000 }',
            "1,000,000,000,000 designs, and the limit is 1,000,000",
        ),
    ],
)
def test_a_fault_is_one_error_before_any_work(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        len(Study.load(study_file(tmp_path, text)))


def test_a_key_may_come_from_vary_alone():
    changes = {"cavities": [], "layout": {"kind": "slots", "depth": 20, "shell": 10}}
    # Seven rows do not fit, so the first design cannot stand for the case.
    study = Study("slots-b", {"layout.rows": [7, 1, 3]}, set=changes)
    assert here(study)["void_fraction"][1:] == pytest.approx([0.46 / 3, 0.46])
    with pytest.raises(InputError, match="Did you mean 'rows'"):
        Study("slots-b", {"layout.rwos": [1, 3]}, set=changes)


def test_faults_that_come_from_the_case(tmp_path):
    with pytest.raises(InputError, match=r"layout.kind: is missing"):
        Study("slots-b", {"layout.rows": [1, 2]})
    with pytest.raises(InputError, match="give every material a density"):
        case = slotted(**{"materials.clay.density": None})
        Study(case, {"layout.rows": [1]}, limits={"gross_density": {"max": 900}})
    with pytest.raises(InputError, match="is a case, not a study"):
        Study.load(study_file(tmp_path, "").with_name("block.toml"))
    with pytest.raises(InputError, match="limit of 1,000,000"):
        Study(slotted(), {"layout.rows": range(1, 10**12)})
