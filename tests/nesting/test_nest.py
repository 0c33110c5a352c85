import random
from collections import Counter

import numpy as np
import pytest
import shapely
from shapely import affinity

from fabricate import Tiling
from fabricate.nesting.items import Goal, Item, Spot
from fabricate.nesting.nest import nest

HAT = affinity.scale(shapely.Polygon(Tiling().patch((0, 0, 1, 1)).outlines[0]), 10, 10, origin=(0, 0))
ROUNDED_HAT = HAT.buffer(2).buffer(-4).buffer(2)


def laid(items, sheet):
    turned = (affinity.rotate(items[spot.item].outline, spot.angle, (0, 0)) for spot in sheet.spots)
    origins = (spot.origin for spot in sheet.spots)
    return [affinity.translate(shape, to.real, to.imag) for shape, to in zip(turned, origins, strict=True)]


def checked(items, room, spacing, taken=(), **options):
    """Every copy is there, within the room and clear of the others."""
    sheets = nest(items, room, spacing, "key", taken=taken, **options)
    counts = Counter(spot.item for sheet in sheets for spot in sheet.spots)
    assert counts == {index: item.copies for index, item in enumerate(items)}
    for number, sheet in enumerate(sheets):
        shapes = [*laid(items, sheet), *taken[number : number + 1]]
        x0, y0, x1, y1 = shapely.total_bounds(shapes)
        assert min(x0, y0, room[0] - x1, room[1] - y1) > -1e-5
        assert sheet.used_width == pytest.approx(x1)
        inner = shapely.buffer(shapes, -1e-4) if spacing == 0 else shapes
        first, second = shapely.STRtree(inner).query(inner, "dwithin", max(spacing - 1e-5, 0))
        assert (first == second).all()
    return sheets


def shards(rng, count):
    """What a slanting edge leaves of hats."""
    items = []
    while len(items) < count:
        side = affinity.rotate(shapely.box(rng.uniform(-20, 10), -99, 99, 99), rng.uniform(0, 360), (0, 0))
        bits = shapely.get_parts(HAT.intersection(affinity.translate(side, *HAT.centroid.coords[0])))
        items += [Item("shard", bit, rng.choice([1, 1, 2])) for bit in bits if bit.area > 30]
    return items


@pytest.mark.parametrize(("seed", "spacing"), [(0, 0), (1, 0.5), (2, 9)])
def test_the_search_keeps_the_spacing_and_beats_the_first_fit(seed, spacing):
    items = shards(random.Random(seed), 12)
    first = checked(items, (900, 130), spacing, goal=Goal.ESTIMATE)
    searched = checked(items, (900, 130), spacing, goal=Goal.NARROWEST)
    assert searched[0].used_width < first[0].used_width


def test_the_search_saves_a_plate():
    items = shards(random.Random(5), 14)
    assert len(checked(items, (152, 130), 2, goal=Goal.ESTIMATE)) == 2
    assert len(checked(items, (152, 130), 2)) == 1


def test_an_outline_of_many_points_goes_down_as_a_lattice():
    assert len(ROUNDED_HAT.exterior.coords) > 150
    assert len(checked([Item("hat", ROUNDED_HAT, 120)], (590, 390), 2, goal=Goal.ESTIMATE)) == 1


@pytest.mark.parametrize("room", [(50_000, 590), (1e7, 1e7), (70, 1e6)])
def test_a_vast_room_holds_a_lot_on_one_sheet(room):
    assert len(checked([Item("hat", HAT, 50)], room, 2, goal=Goal.ESTIMATE)) == 1


def test_outlines_far_smaller_than_the_spacing():
    speck = affinity.scale(HAT, 0.001, 0.001, origin=(0, 0))
    assert len(checked([Item("speck", speck, 8)], (100, 50), 10, goal=Goal.NARROWEST)) == 1


def test_what_is_taken_is_kept_clear():
    taken = [shapely.box(0, 0, 195, 130), shapely.Point(60, 65).buffer(60)]
    full, begun, *_ = checked(shards(random.Random(1), 8), (200, 130), 2, taken=taken, goal=Goal.NARROWEST)
    assert not full.spots
    assert begun.spots


def test_a_pattern_is_not_taken_on_trust():
    square = shapely.box(0, 0, 20, 20)
    too_close = [Spot(0, 0, complex(21 * x, 22 * y)) for x, y in np.ndindex(3, 3)]
    checked([Item("square", square, 9)], (200, 64.5), 2, pattern=too_close, goal=Goal.NARROWEST)
