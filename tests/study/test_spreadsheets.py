"""Result files on their way to a spreadsheet and back."""

import csv
import io
import re

import openpyxl
import pytest
from commands import run
from pytest import approx
from samples.study_cases import here, solid

from blocksim import InputError
from blocksim.study import Results, Study

VALUES = [1 / 3, 1.0, -1, 0.4]


@pytest.fixture
def study():
    return Study(solid(), {"materials.clay.conductivity": VALUES, "name": ["=Größe; 1"]})


def resaved(content, mark, decimal, truths, encoding):
    def shown(cell):
        if re.fullmatch(r"-?\d+\.\d+", cell):
            return f"{float(cell):.9g}".replace(".", decimal)
        return dict(zip(("True", "False"), truths.split(), strict=True)).get(cell, cell)

    rows = csv.reader(io.StringIO(content.decode()))
    csv.writer(text := io.StringIO(), delimiter=mark).writerows(map(shown, row) for row in rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize(
    "change",
    [
        lambda content: resaved(content, ";", ",", "WAHR FALSCH", "cp1252"),
        lambda content: resaved(content, ",", ".", "TRUE FALSE", "utf-8-sig") + b",,,\r\n",
        lambda content: resaved(content, ",", ",", "VRAI FAUX", "utf-8").rstrip(),
        lambda content: resaved(content, "\t", ",", "ИСТИНА ЛОЖЬ", "utf-16"),
        lambda content: content + b"\n \n,,\n",
    ],
)
def test_a_file_that_was_saved_again_is_read_and_resumed(study, tmp_path, change):
    whole = here(study, path := tmp_path / "out.csv")
    path.write_bytes(change(b"".join(path.read_bytes().splitlines(keepends=True)[:4])))
    assert Results.read(path)["converged"] == [True, True, False]
    for results in (here(study, path), Results.read(path)):
        assert results["lambda_eq"] == approx(whole["lambda_eq"], nan_ok=True)
        assert (results["name"], results["error"]) == (whole["name"], whole["error"])
    assert path.read_bytes().startswith(b"materials.clay.conductivity,name,")


def test_what_a_spreadsheet_spoilt_is_named_and_can_be_replaced(study, tmp_path):
    here(study, path := tmp_path / "out.csv")
    written = path.read_bytes()
    for content, message in (
        (resaved(written, ";", ",", "JA NEIN", "utf-8"), "line 2: 'JA' under converged"),
        (resaved(written, ";", ". Mai ", "WAHR FALSCH", "utf-8"), "line 2: .*changed its figures"),
    ):
        path.write_bytes(content)
        with pytest.raises(InputError, match=message):
            here(study, path)
        assert path.read_bytes() == content
    here(study, path, restart=True)
    assert path.read_bytes() == written


def test_the_workbook_holds_numbers_and_text_but_no_formula(study, tmp_path):
    results = here(study)
    results.write_xlsx(tmp_path / "out.xlsx")
    header, first, _, failed, _ = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [cell.value for cell in header] == list(results)
    assert (first[1].value, first[1].data_type) == ("=Größe; 1", "s")
    assert (first[2].value, failed[2].value) == (approx(1 / 3), None)


def test_the_command_writes_the_workbook_beside_the_csv(tmp_path):
    (path := tmp_path / "study.toml").write_text('case = "slots-a"\n[vary]\nname = ["ä"]', "utf-8")
    here(path, out := tmp_path / "out.csv")
    assert run("study", path, "--out", out, "--xlsx", tmp_path / "out.xlsx").status == 0
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active["A2"].value == "ä"
    assert "--xlsx" in run("study", path, "--out", tmp_path / "other.xlsx").err


def test_results_say_that_they_are_columns():
    results = Results(lambda_eq=[0.2], error=[""])
    for index, message in ((0, "by column"), (slice(2), "by column"), ("lambda", "lambda_eq")):
        with pytest.raises(KeyError, match=message):
            results[index]
