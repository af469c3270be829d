"""Random sections in many styles, against the shapes that were drawn and other renderers."""

import numpy as np
import pytest
import shapely
from samples.drawings.styles import (
    CLEAN,
    FILLED,
    MARGIN,
    PIXELS_PER_MM,
    STYLES,
    draw,
    pdf,
    rendered,
    solid_of,
    svg,
    verdict,
)

from blocksim.io.drawing import read_drawing


def named(styles):
    return [pytest.param(*pair, id=f"{pair[0].__name__}, {pair[1]}") for pair in styles]


@pytest.mark.parametrize(("writer", "style"), named(STYLES))
def test_section_reads_back_right_or_asks(tmp_path, writer, style):
    for seed in range(1 if writer.__name__ == "picture" else 3):
        is_right, said = verdict(writer, style, seed, tmp_path)
        assert (is_right and not said) if (writer, style) in CLEAN else (is_right or said), seed


@pytest.mark.parametrize(
    ("writer", "style"), named(s for s in STYLES if s[0] in (svg, pdf) and s[1] in FILLED)
)
def test_solid_is_what_resvg_or_pdfium_paints(tmp_path, writer, style):
    section, path, keys = draw(writer, style, 7, tmp_path)
    solid = solid_of(read_drawing(path, **keys))
    grey = np.asarray(rendered(path, section))[::-1]
    row, column = np.random.default_rng(0).integers(grey.shape, size=(3000, 2)).T
    spots = shapely.points((np.column_stack([column, row]) + 0.5) / PIXELS_PER_MM - MARGIN)
    is_clear = shapely.distance(solid.boundary, spots) > 0.8  # Of lines and blurred pixels.
    assert is_clear.mean() > 0.8
    assert (shapely.contains(solid, spots) == (grey[row, column] < 230))[is_clear].all()
