import random

import pytest
import shapely

from tests.made import contents, rectangle
from tests.samples import random_region, random_tiling


@pytest.mark.parametrize("seed", range(12))
def test_the_frame_is_one_piece_and_nowhere_too_thin(make, seed):
    rng = random.Random(seed)
    region, shape = random_region(rng)
    width = rng.uniform(2, 8)
    made = make(
        **random_tiling(rng),
        region=region,
        frame=width,
        gap=0.5,
        laser={"layouts": ["parts"], "kerf": 0},
        exports=["dxf", "bom", "tiles"],
    )
    tiles = shapely.union_all(shapely.buffer(made.pieces, 1e-4, join_style="mitre"))
    assert shape.covers(tiles)
    assert tiles.distance(shape.boundary) >= width + 0.25 - 1e-3
    assert all(row["neighbors"] for row in made.tiles) or len(made.tiles) == 1
    frames = [float(row["area_mm2"]) for row in made.bom if row["part"].startswith("frame")]
    assert sum(frames) == pytest.approx(shape.difference(tiles.buffer(0.25, join_style="mitre")).area, abs=0.5)
    assert len(frames) == 1 or shape.interiors


def test_frame_and_backing_are_in_the_bom_in_their_materials(make):
    frame = {"min_width": 5, "material": "oak", "backing": True, "backing_material": "mdf"}
    made = make(frame=frame, materials=["ply", "oak", "mdf"], exports=["dxf", "bom"])
    assert [(row["part"], row["material"]) for row in made.bom][-2:] == [("frame", "oak"), ("backing", "mdf")]
    assert made.length("CUT", file=made.bom[-1]["file"]) == pytest.approx(2 * (120.2 + 90.2))


def test_a_search_finds_more_tiles_and_can_be_pinned(make):
    job = {"frame": 5, "exports": ["tiles"]}
    plain, searched = (make(region=rectangle(150, 110), **job, **more) for more in ({}, {"search": 40}))
    assert len(searched.tiles) > len(plain.tiles)
    best = searched.totals["placement"]
    pinned = make(
        parameters={key: best[key] for key in ("d0", "d1", "rotation")},
        region=rectangle(150, 110, at=best["at"]),
        **job,
    )
    assert contents(pinned.folder)["tiles.csv"] == contents(searched.folder)["tiles.csv"]
    assert make(region=rectangle(150, 110), search={"tries": 40, "seed": 1}, **job).totals["placement"] != best
