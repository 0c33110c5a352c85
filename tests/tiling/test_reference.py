"""The construction against results from elsewhere."""

import numpy as np
import pytest
import shapely

from fabricate import Tiling
from tests.reference import reference_rows

U = 2 * np.exp(1j * np.radians([90, 210, 330]))


def tile_at(tiling, c):
    center = U @ c
    patch = tiling.patch((center.real - 0.01, center.imag - 0.01, center.real + 0.01, center.imag + 0.01))
    assert len(patch) == 1
    return patch


@pytest.mark.parametrize("variant", ["hat", "turtle"])
def test_every_reference_vertex(variant):
    tiling = Tiling("0.123", "0.271", variant)
    for row in reference_rows("vertices.csv"):
        c = [int(row[f"{variant}_c{k}"]) for k in range(3)]
        tile = tile_at(tiling, c)
        assert tile.c[0].tolist() == c
        assert tile.v_r[0, :2].tolist() == [int(row["n0"]), int(row["n1"])]
        assert (tile.types[0], tile.orientations[0]) == (row["type"], int(row["o"]))
        assert -tile.indices[0, ::2].sum() == int(row["s"])


def test_every_hatviz_tile_with_its_type_and_its_metatile():
    rows = reference_rows("hatviz-supertile.csv")
    corners = np.array([[[float(row[f"{axis}{k}"]) for axis in "xy"] for k in (0, 1, 12)] for row in rows])
    patch = Tiling("0.12475", "0.12991").patch((*corners.min(axis=(0, 1)) - 1, *corners.max(axis=(0, 1)) + 1))
    ours = patch.outlines[:, [0, 1, 12]]
    weights = np.array([0.5, 0.3, 0.2])
    nearest = shapely.STRtree(shapely.points(weights @ ours)).nearest(shapely.points(weights @ corners))
    assert len(rows) == len(set(nearest)) == 7921
    assert np.abs(ours[nearest] - corners).max() < 1e-4
    assert patch.types[nearest].tolist() == [row["type"] for row in rows]

    # Each metatile's tiles stand in consecutive rows.
    start, numbers, metatiles = 0, [], patch.metatiles
    while start < len(rows):
        size = {"H": 4, "T": 1, "P": 2, "F": 2}[rows[start]["type"]]
        (number,) = set(metatiles[nearest[start : start + size]])
        start, numbers = start + size, [*numbers, number]
    assert len(set(numbers)) == len(numbers) == 3025


def test_the_worked_example():
    tile = tile_at(Tiling(), [0, -1, 0])
    assert (tile.types[0], tile.orientations[0], tile.v_r[0].tolist()) == ("P", 1, [0, 0, 0])
    assert tile.outlines[0, :3] == pytest.approx(np.array([[0, 0], [-0.866, -1.5], [0, -2]]), abs=1e-3)
