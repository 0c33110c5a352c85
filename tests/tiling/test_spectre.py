"""The spectre against results from elsewhere, and against what any tiling must be."""

import random

import numpy as np
import pytest
import shapely

from fabricate import Tiling
from fabricate.tiling.spectre.descent import slots_to_origin
from fabricate.tiling.spectre.substitution import key_points, slots
from tests.reference import reference_rows
from tests.tiling.test_properties import assert_tiles_the_box, box_around


def turns(patch):
    """In twelfths, from the direction of the first edge."""
    return np.rint(np.angle((patch.outlines[:, 1] - patch.outlines[:, 0]) @ [1, 1j], deg=True) / 30).astype(int) % 12


def test_every_tile_of_the_reference_supertile():
    rows = reference_rows("spectre-supertile.csv")
    corners = np.array([[float(row["x"]), float(row["y"])] for row in rows])
    patch = Tiling(variant="spectre").patch((*corners.min(axis=0) - 5, *corners.max(axis=0) + 5))
    ours = dict(zip(zip(*patch.outlines[:, 0].round(3).T, turns(patch), strict=True), patch.types, strict=True))
    assert len(rows) == 4401
    assert [ours[*corner.round(3), int(row["turn"])] for corner, row in zip(corners, rows, strict=True)] == [
        row["type"] for row in rows
    ]


def test_the_known_motions_and_the_path_of_seed_0():
    assert [part.tolist() for part in slots(1).take(1)] == [1, 4, [2, 0, -1, 0]]
    assert [part.tolist() for part in slots(2).take(7)] == [1, 2, [6, 4, -9, -5]]
    assert key_points(3)[0].tolist() == [44, -16, -46, -23]
    assert "".join(map(str, slots_to_origin(0))) == "732370716412774764004301"
    tile = Tiling(variant="spectre").patch((1, 1, 1.1, 1.1))
    assert (tile.types.tolist(), turns(tile).tolist()) == (["Delta"], [0])
    assert tile.outlines[0, 0] == pytest.approx([0, 0], abs=1e-12)


def test_the_tile_and_its_odd_copies():
    patch = Tiling(variant="spectre", seed=7).patch((0, 0, 400, 400))
    tiles = shapely.polygons(patch.outlines)
    assert patch.outlines.shape == (len(patch), 14, 2)
    assert shapely.area(tiles) == pytest.approx(3 + 3 * 3**0.5)
    assert shapely.is_ccw(shapely.get_exterior_ring(tiles)).all()
    assert patch.centers == pytest.approx(shapely.get_coordinates(shapely.centroid(tiles)))
    assert not patch.flipped.any()
    assert (patch.orientations == turns(patch) % 6).all()
    odd = patch.types == "Gamma2"
    assert (odd == (turns(patch) % 2 == 1)).all()
    assert odd.mean() == pytest.approx(0.113, abs=0.002)


@pytest.mark.parametrize("case", range(10))
def test_no_gap_or_overlap_anywhere(case):
    rng = random.Random(case)
    middle = np.array([rng.choice([-1, 1]), rng.uniform(-1, 1)]) * [10, 1e4, 1e9 - 40][case % 3]
    patch = Tiling(variant="spectre", seed=rng.randrange(2**63), mirror=case % 2 == 1).patch(box_around(middle, 30))
    assert_tiles_the_box(patch, middle, 30)


def test_mirror_is_the_image_in_the_y_axis():
    plain = Tiling(variant="spectre").patch((10, -20, 50, 20))
    image = Tiling(variant="spectre", mirror=True).patch((-50, -20, -10, 20))
    assert image.outlines == pytest.approx(plain.outlines * [-1, 1])


def test_what_only_the_hat_has_is_refused():
    with pytest.raises(ValueError, match="no offsets"):
        Tiling("0.1", variant="spectre")
    patch = Tiling(variant="spectre").patch((0, 0, 5, 5))
    for name in ("kites", "center_lines", "center_triangles", "grid_lines", "indices", "c", "v_b"):
        with pytest.raises(ValueError, match="only the hat family"):
            getattr(patch, name)
