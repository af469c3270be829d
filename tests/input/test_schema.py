"""The JSON schema agrees with the reader, and its published copy is current."""

import json
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from samples.typed_cases import changed

from blocksim.io.cases.schema import case_schema
from blocksim.io.cases.shipped import shipped_cases

PUBLISHED = Path(__file__).parents[2] / "docs" / "case.schema.json"
FORMAT_1 = Path(__file__).with_name("format-1.toml")


@pytest.fixture(scope="module")
def validator():
    Draft202012Validator.check_schema(schema := case_schema())
    return Draft202012Validator(schema)


def test_the_published_schema_is_current(validator):
    cure = "run: blocksim schema --out docs/case.schema.json"
    assert json.loads(PUBLISHED.read_text(encoding="utf-8")) == validator.schema, cure


@pytest.mark.parametrize("path", [*shipped_cases().values(), FORMAT_1], ids=lambda path: path.stem)
def test_sound_files_pass(validator, path):
    validator.validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "pair",
    [
        ("width", "widht"),
        ("thickness = 120", ""),
        ("250", "-250"),
        ("250", "1e12"),
        ("250", '"wide"'),
        ("0.9", "90"),
        ("iso6946", "iso1"),
        ("conductivity", "conductance"),
        ("[10, 20,", "[20,"),
    ],
)
def test_mistakes_fail(validator, pair):
    assert validator.is_valid(tomllib.loads(changed()))
    assert not validator.is_valid(tomllib.loads(changed(*pair)))
