"""The mirror images and half turns that map a set of holes onto itself."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from blocksim.arrays import FloatArray, IntArray
from blocksim.study.shape.holes import Hole

SYMMETRIES = {"left and right": (-1, 1), "inside and outside": (1, -1), "a half turn": (-1, -1)}
_REACH = 2e-4
"""The share of the holes' extent by which a drawing may miss its symmetry."""


def symmetries(holes: Sequence[Hole], pitch: float) -> dict[str, tuple[IntArray, IntArray]]:
    """For each that holds, the variable that each variable is mapped onto, and with which sign.

    Holes repeat at the `pitch`, unless that is 0.
    """
    low, high = shapely.total_bounds([hole.polygon for hole in holes]).reshape(2, 2)
    middles = [(low + high) / 2, *([np.array([pitch, low[1] + high[1]]) / 2] if pitch else [])]
    found = {}
    for name, signs in SYMMETRIES.items():
        for middle in middles:
            if mapped := _mapped(holes, middle, signs, pitch, _REACH * (high - low).max()):
                found[name] = mapped
                break
    return found


def _mapped(
    holes: Sequence[Hole], middle: FloatArray, signs: tuple[int, int], pitch: float, reach: float
) -> tuple[IntArray, IntArray] | None:
    polygons = np.array([hole.polygon for hole in holes], object)
    centres = shapely.get_coordinates(shapely.centroid(polygons))
    starts = np.cumsum([0, *(len(hole.variables) for hole in holes)])
    kinds = [
        (h.kind, len(h.controls), h.keys.get("material"), h.keys.get("emissivity")) for h in holes
    ]
    onto, ways = [], []
    for hole, kind, polygon, centre in zip(holes, kinds, polygons, centres, strict=True):
        offsets = centres - middle - (centre - middle) * signs
        shifts = np.zeros_like(offsets)
        shifts[:, 0] = pitch and pitch * np.rint(offsets[:, 0] / pitch)

        def image(points: FloatArray, twin: int, shifts: FloatArray = shifts) -> FloatArray:
            return middle + (points - middle) * signs + shifts[twin]

        near = np.flatnonzero(np.abs(offsets - shifts).max(axis=1) <= reach).tolist()
        twins = [
            twin
            for twin in near
            if kinds[twin] == kind
            and shapely.transform(polygon, partial(image, twin=twin)).hausdorff_distance(
                polygons[twin]
            )
            <= reach
        ]
        if not twins:
            return None
        if hole.kind != "fixed":
            own, other = (each.controls[:, None].view(float) for each in (hole, holes[twins[0]]))
            match = KDTree(other).query(image(own, twins[0]))[1]
            radius = [2] * (hole.kind == "circle")
            onto += [
                *(starts[twins[0]] + np.array([*(2 * match[:, None] + [0, 1]).ravel(), *radius]))
            ]
            ways += [*signs * len(own), *[1] * len(radius)]
    return np.array(onto), np.array(ways)


def symmetric_moves(count: int, maps: Sequence[tuple[IntArray, IntArray]]) -> Any:
    """(variables, free ones), sparse, with entries of ±1: the moves that keep the symmetries."""
    mean = sparse.eye_array(count, format="csc")
    for onto, ways in maps:
        mean = (
            mean + sparse.csc_array((ways * 1.0, (onto, np.arange(count))), (count, count)) @ mean
        )
    mean = sparse.csc_array(mean)
    mean.eliminate_zeros()
    mean.sort_indices()
    # Each orbit once, by its first variable. One on an axis has cancelled itself out.
    filled = np.diff(mean.indptr).nonzero()[0]
    return mean[:, filled[mean.indices[mean.indptr[filled]] == filled]].sign().tocsr()
