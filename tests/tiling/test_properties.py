"""What must hold of any tiling, shown without reference data."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
import shapely

from fabricate import Tiling
from fabricate.arrays import as_points
from fabricate.tiling.families import prototile_of
from fabricate.tiling.family import Choice, Window
from fabricate.tiling.hat import pattern

PHI = (5**0.5 - 1) / 2
SINGULAR = [("0", "0"), ("0.25", "0.25"), ("0.25", "0.5"), ("1/3", "1/3"), ("0.3", "0.7"), ("-2", "0.4")]


def random_case(seed, variants):
    rng = random.Random(seed)
    tiling = Tiling(
        f"{rng.uniform(-2, 2):.5f}", f"{rng.random():.5f}", variants[seed % len(variants)], rng.random() < 0.5
    )
    return tiling, np.array([rng.uniform(-1, 1), rng.uniform(-1, 1)]) * rng.choice([10, 1e4, 1e8])


def box_around(middle, half):
    return (*(middle - half), *(middle + half))


def assert_tiles_the_box(patch, middle, half):
    tiles = shapely.polygons(patch.outlines - middle)
    assert shapely.is_valid(tiles).all()
    inside = shapely.area(shapely.clip_by_rect(tiles, -half, -half, half, half))
    assert inside.min() > 0
    assert inside.sum() == pytest.approx(4 * half**2, rel=1e-6)
    shrunk = shapely.buffer(tiles, -1e-4)
    assert shapely.STRtree(shrunk).query(shrunk, "intersects").shape[1] == len(tiles)


@pytest.mark.parametrize("seed", range(12))
def test_each_kite_is_covered_exactly_once(seed):
    tiling, middle = random_case(seed, ["hat", "turtle"])
    patch = tiling.patch(box_around(middle, 40))
    # The sum of its corners names a kite, and lies on a lattice.
    lattice = patch.kites.reshape(-1, 4, 2).sum(axis=1) / [3**0.5 / 2, 0.5]
    assert np.abs(lattice - np.rint(lattice)).max() < 1e-4
    assert len(np.unique(np.rint(lattice), axis=0)) == len(lattice)
    kites = shapely.polygons(patch.kites - middle)
    assert shapely.area(shapely.clip_by_rect(kites, -40, -40, 40, 40)).sum() == pytest.approx(6400, rel=1e-6)
    grown = shapely.buffer(shapely.polygons(patch.outlines - middle), 1e-5)
    assert shapely.contains(grown[:, None], kites).all()


@pytest.mark.parametrize("seed", range(14))
def test_no_gap_or_overlap_for_any_ratio(seed):
    tiling, middle = random_case(seed, [(0, 1), (1, 0), (1, 1), (1, 4), (3, 1), (2, 3), (1.01, 1)])
    assert_tiles_the_box(tiling.patch(box_around(middle, 30)), middle, 30)


@pytest.mark.parametrize("mirror", [False, True])
@pytest.mark.parametrize(("d0", "d1"), SINGULAR)
def test_singular_offsets_give_a_valid_tiling(d0, d1, mirror):
    tiling = Tiling(d0, d1, mirror=mirror)
    assert_tiles_the_box(tiling.patch((-60, -60, 60, 60)), np.zeros(2), 60)
    if not mirror:
        assert tiling.d0 == Fraction(d0) + Fraction(1, 10**9)
        assert "no single tiling" in tiling.note
        assert "\n" not in tiling.note


def test_offsets_closer_to_singular_than_floats_can_tell():
    tiling = Tiling(Fraction(1, 10**30), Fraction(-3, 10**30))
    assert tiling.note is None
    assert_tiles_the_box(tiling.patch((-40, -40, 40, 40)), np.zeros(2), 40)


@pytest.mark.parametrize("seed", range(6))
def test_a_region_is_the_same_alone_or_within_a_larger_one(seed):
    tiling, middle = random_case(seed, ["hat", "turtle", (1, 2)])
    small, large = tiling.patch(box_around(middle, 12)), tiling.patch(box_around(middle + 9, 50))
    overlap = shapely.area(shapely.clip_by_rect(shapely.polygons(large.outlines - middle), -12, -12, 12, 12)) > 0
    alone, within = np.lexsort(small.c.T), np.flatnonzero(overlap)[np.lexsort(large.c[overlap].T)]
    assert small.types[alone].tolist() == large.types[within].tolist()
    assert np.abs(small.outlines[alone] - large.outlines[within]).max() < 1e-6


def test_a_box_within_one_tile_and_a_box_that_only_touches():
    assert len(Tiling().patch((1.7, 0.9, 1.75, 0.95))) == 1
    # Many tile edges run along y = 0.
    assert (Tiling().patch((-30, 0, 30, 5)).outlines[:, :, 1].max(axis=1) > 0.1).all()


def test_type_shares_approach_the_golden_values():
    patch = Tiling(seed=3).patch((5e6, 5e6, 5e6 + 1500, 5e6 + 1500))
    shares = {"H": 3 * PHI**4, "F": 6 * PHI**6, "P": 6 * PHI**7, "T": PHI**8, "H1": PHI**4}
    for name, share in shares.items():
        assert (patch.types == name).sum() / (~patch.flipped).sum() == pytest.approx(share, abs=2e-3)


@pytest.mark.parametrize("middle", [0, 1e8])
def test_floats_and_integers_agree(middle, monkeypatch):
    box = (middle, middle, middle + 120, middle + 120)
    fast = Tiling("0.25", "0.25").patch(box)
    monkeypatch.setattr(pattern, "_FIRST_ERROR", 1.0)  # floats now decide nothing
    exact = Tiling("0.25", "0.25").patch(box)
    assert np.array_equal(fast.outlines, exact.outlines)
    assert np.array_equal(fast.types, exact.types)


def line_classes(patch):
    """The classes found on each infinite center line, which is named by direction and distance from 0."""
    found = {}
    for name, segments in patch.center_lines.items():
        start, end = as_points(segments).T
        direction = np.rint(np.angle(end - start, deg=True) / 30).astype(int) % 6
        distance = np.rint(2 * (start * np.exp(-1j * np.pi / 6 * direction)).imag).astype(int)
        for line in zip(direction.tolist(), distance.tolist(), strict=True):
            found.setdefault(line, set()).add(name)
    return found


@pytest.mark.parametrize("offsets", [("0.123", "0.271"), ("0.77", "-0.4"), ("0", "0")])
def test_turtle_center_lines_are_straight_of_one_class_and_ignore_mirror(offsets):
    patches = [Tiling(*offsets, "turtle", mirror).patch((-50, -50, 50, 50)) for mirror in (False, True)]
    plain, mirrored = map(line_classes, patches)
    assert {frozenset(classes) for classes in plain.values()} == {frozenset("A"), frozenset("B")}
    common = plain.keys() & mirrored.keys()
    assert len(common) > 100
    assert all(plain[line] == mirrored[line] for line in common)


@pytest.mark.parametrize("mirror", [False, True])
def test_index_vectors_follow_the_papers_formulas(mirror):
    patch = Tiling("0.4", "0.15", mirror=mirror).patch((-30, -30, 30, 30))
    own = ~patch.flipped
    n, d = patch.v_r[own], np.array([0.4, 0.15, -0.55])
    a = np.floor(PHI * n + d)
    b = n - a
    assert np.array_equal(patch.indices[own], np.stack([a, b], axis=-1).reshape(-1, 6))
    assert np.array_equal(patch.c[own], n - np.roll(b, 1 if mirror else -1, axis=1))
    assert patch.v_f[own] == pytest.approx(a / PHI + b)
    assert patch.v_b[own] == pytest.approx((a - PHI * n) / PHI**2)


@pytest.mark.parametrize("variant", ["hat", "turtle", (1, 1)])
@pytest.mark.parametrize("mirror", [False, True])
def test_three_grid_lines_meet_in_each_center_triangle(variant, mirror):
    patch = Tiling(variant=variant, mirror=mirror).patch((100, -30, 160, 30))
    inner = ~patch.flipped & (np.abs(patch.centers - [130, 0]).max(axis=1) < 25)
    triangles = shapely.polygons(patch.center_triangles[inner])
    black, blue = (shapely.multilinestrings(patch.grid_lines[color]) for color in ("black", "blue"))
    through = shapely.get_num_geometries(
        shapely.intersection(triangles, shapely.multilinestrings([*black.geoms, *blue.geoms]))
    )
    assert (through >= 3).all()
    on_black = set(patch.types[inner][shapely.intersects(triangles, black)])
    assert on_black == {"P", "F"}


@pytest.mark.parametrize(
    ("variant", "clustered"), [*product(["hat", "turtle", (1, 1), (0, 1), (1, 0)], [False, True]), ("spectre", False)]
)
@pytest.mark.parametrize("mirror", [False, True])
def test_corner_keys_match_exactly_where_corners_coincide(variant, clustered, mirror):
    prototile = prototile_of(variant, mirror).metatile() if clustered else prototile_of(variant, mirror)
    plane = prototile.plane(Choice())
    tiles = plane.tiles_near(Window(3e7 - 1e7j, 40, 40))
    corners = prototile.posed(prototile.ring)[tiles.pose] + tiles.center[:, None]
    keys = plane.corner_keys(tiles)
    distinct, first, inverse = np.unique(keys, return_index=True, return_inverse=True)
    assert np.abs(corners.ravel()[first][inverse.ravel()] - corners.ravel()).max() < 1e-9
    assert len(np.unique(corners.ravel()[first].round(4))) == len(distinct)
    owners = {}
    for color, ring in zip(prototile.four_colors(tiles), keys.tolist(), strict=True):
        for edge in zip(ring, ring[1:] + ring[:1], strict=True):
            assert clustered or owners.get(edge[::-1]) != color
            owners[edge] = color


def test_a_seed_keeps_its_offsets():
    # Stored jobs rely on these values.
    tiling = Tiling(seed=7)
    assert (tiling.d0, tiling.d1) == (Fraction("0.866418"), Fraction("0.704077"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Tiling(variant=(1, 1)).patch((0, 0, 5, 5)).kites, "no kite grid"),
        (lambda: Tiling(variant=(1, 1)).patch((0, 0, 5, 5)).center_lines, "no kite grid"),
        (lambda: Tiling(variant=(0, 0)), "not both zero"),
        (lambda: Tiling(variant="cap"), "'hat', 'turtle'"),
        (lambda: Tiling(d0="x"), "decimal or a fraction"),
        (lambda: Tiling(d0="0.1", seed=1), "one or the other"),
        (lambda: Tiling().patch((5, 0, 0, 5)), "x0 <= x1"),
        (lambda: Tiling().patch((0, 0, 1e7, 1e7)), "several patches"),
        (lambda: Tiling(mirror="false"), "True or False"),
        (lambda: Tiling(seed=1.5), "whole number"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(ValueError, match=message):
        call()
