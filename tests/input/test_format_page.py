"""The manual's page on case files agrees with the reader."""

import re
from pathlib import Path

from samples.typed_cases import loaded

from blocksim import limits
from blocksim.model.case import Case
from blocksim.model.tables.block import Block
from blocksim.model.tables.shapes import Cavity, Insert
from blocksim.model.tables.surroundings import Air, Inside

PAGE = (Path(__file__).parents[2] / "docs" / "case-format.md").read_text(encoding="utf-8")


def test_the_example_loads(tmp_path):
    case = loaded(tmp_path, re.search(r"(?s)```toml\n(.*?)```", PAGE)[1])
    assert case.section().emissivity.tolist() == [[0.9, 0.9], [0.9, 0.9], [0.05, 0.9]]


def test_every_key_and_limit_is_on_the_page():
    keys = [
        key for table in (Case, Block, Air, Inside, Cavity, Insert) for key in table.model_fields
    ]
    assert [key for key in keys if not re.search(rf"`\[*{key}\b", PAGE)] == []
    for limit in (limits.MAX_SHAPES, limits.MAX_VERTICES, limits.MAX_TEXT_BYTES // 10**6):
        assert f"| {limit:,} " in PAGE
