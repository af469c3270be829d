"""Large cases: early refusal past a limit, and polygons that are checked all at once."""

import numpy as np
import pytest
import shapely
from samples.plain_blocks import block

from blocksim import InputError, load
from blocksim.io.cases.counts import check_text
from blocksim.model.geometry.polygons import polygons_of, valid_polygons
from blocksim.model.tables.shapes import Cavity

TRIANGLE = [[10, 10], [20, 10], [20, 20]]


def case_file(folder, shape, copies, remark=""):
    path = folder / "large.toml"
    head = '[block]\nwidth = 250\nthickness = 120\nmaterial = "clay"\n'
    path.write_text(head + f"[[cavities]]\n{shape}\n" * copies + remark)
    return path


def corners(count):
    return f"polygon = [{'[1,2],' * count}]"


def ring(count):
    return f'wkt = "POLYGON (({"1 2," * count}1 2))"'


@pytest.mark.parametrize(
    ("shape", "count", "copies", "message"),
    [
        (corners, 1002, 2000, "more vertices than the limit of 2,000,000"),
        (ring, 1002, 2000, "more vertices than the limit of 2,000,000"),
        (corners, 20, 20_001, "more cavities and inserts than the limit of 20,000"),
    ],
)
def test_a_file_past_a_limit_is_refused_unparsed(
    tmp_path, monkeypatch, shape, count, copies, message
):
    monkeypatch.setattr("tomllib.loads", None)
    with pytest.raises(InputError, match=f"large.toml: .*{message}"):
        load(case_file(tmp_path, shape(count), copies))


@pytest.mark.parametrize("shape", [corners, ring])
def test_a_file_at_both_limits_passes_the_count(tmp_path, shape):
    remark = f"# {shape(50_000)}"
    check_text(case_file(tmp_path, shape(100), 20_000, remark).read_text())


def test_polygons_measured_together_are_those_measured_alone():
    ring = shapely.Point(50, 50).buffer(9).difference(shapely.box(48, 48, 52, 52))
    tables = [
        {"wkt": ring},
        {"rectangle": [0, 0, 1, 1]},
        {"polygon": TRIANGLE},
        {"wkt": "POLYGON ((0 0, 4 0, 4 4))"},
        {"polygon": [*TRIANGLE, TRIANGLE[0]]},
        {"wkt": "POLYGON Z ((0 0 1, 4 0 1, 4 4 1, 0 0 1))"},
        {"wkt": "polygon ((0 0, 4 0, 4 4, 0 0))"},
    ]
    shapes = [Cavity(**table) for table in tables]
    together = valid_polygons(shapes)
    assert sorted(together) == [0, 2, 4, 6]
    for index, polygons in together.items():
        alone = polygons_of(shapes[index])
        assert polygons[1:] == alone[1:]
        assert np.array_equal(polygons.parts, alone.parts)


@pytest.mark.parametrize(
    ("shape", "message"),
    [
        ({"polygon": [[30, 30], [40, 40], [40, 30], [30, 41]]}, "crosses itself"),
        ({"polygon": [[30, 30], [40, 40], [30, 30]]}, "has no area"),
        ({"polygon": [[30, 30], [40, 40], [1e300, 30]]}, "not a finite length"),
        ({"polygon": [[30, 30], [40, 40], [float("nan"), 30]]}, "must be a finite number"),
        ({"polygon": [[30, 30], [40, 40], [True, 30]]}, "not true or false"),
        ({"polygon": [[30, 30], [40, 40], [10**400, 30]]}, "far too large"),
        ({"polygon": [[30, 30], [40, 40], [40, 30, 5]]}, "takes 2 values"),
        ({"polygon": [[30, 30], [40, 40], [400, 30]]}, "reaches x = 400"),
        ({"wkt": "POLYGON ((30 30, 40 40, nan 30, 30 30))"}, "not a finite length"),
        ({"wkt": "POLYGON EMPTY"}, "is empty"),
        ({"wkt": "POINT (1 1)"}, "must be a POLYGON"),
        ({"wkt": "CURVEPOLYGON (CIRCULARSTRING (0 0, 2 0, 0 0))"}, "must be a POLYGON"),
        ({"wkt": "POLYGON ((30 30"}, "cannot be read"),
    ],
)
def test_a_bad_polygon_among_good_ones_is_named(shape, message):
    with pytest.raises(InputError, match=rf"cavities\[1\].*{message}"):
        block(cavities=[{"polygon": TRIANGLE}, shape])
