"""The figures of the router and of the search. Each function yields rows for the table of run.py."""

import json
from collections.abc import Iterator
from math import sqrt
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import HAT_AREA, Cost, Line, best_of, job, pieces, process, square

from fabricate import Tiling
from fabricate.job.load import load
from fabricate.parts.kit import make_kit
from fabricate.placing.search import expected_seconds

HERE = Path(__file__).parent


class Figure(NamedTuple):
    """One that does not depend on the machine."""

    work: str
    value: float
    most: float
    form: str

    def __str__(self) -> str:
        met = "yes" if self.value <= self.most else "NO"
        return f"| {self.work} | | | {self.value:{self.form}} | {self.most:{self.form}} | | {met} |"


def rectangle(width: float, height: float, **more: str) -> dict[str, object]:
    return {"shape": "rectangle", "width": width, "height": height, **more}


def travel(scratch: Path) -> Iterator[Figure]:
    cases = [
        ("hat", rectangle(600, 400), 0.195, 340),
        ("hat", square(20_000), 0.25, None),
        ("hat", square(100_000), 0.25, None),
        ("spectre", square(60_000), 0.25, None),
    ]
    for variant, region, most_travel, most_paths in cases:
        folder = scratch / "travel"
        job(folder, variant=variant, region=region, exports=["dxf"])()
        effort = json.loads((folder / "manifest.json").read_text())["totals"]["laser"]["assembled"]
        tiles = f"{pieces(folder)} {variant}s"
        yield Figure(
            f"travel over cut, {tiles}", effort["travel_length_mm"] / effort["cut_length_mm"], most_travel, ".1%"
        )
        if most_paths:
            yield Figure(f"paths, {tiles}", effort["pierces"], most_paths, "d")


def routing_times(scratch: Path) -> Iterator[Line]:
    small, middling = best_of(
        5,
        job(scratch / "small", region=square(100)),
        job(scratch / "middling", region=rectangle(1850, 1250), exports=["dxf"]),
    )
    yield Line(f"job, {pieces(scratch / 'middling')} tiles, DXF only", middling, small, 2.5)

    side = sqrt(1e5 * HAT_AREA)
    np.save(scratch / "outlines.npy", 6 * Tiling().patch((0, 0, side, side)).outlines[:100_000])
    (plain,) = best_of(1, process(HERE / "plain_ezdxf.py", scratch / "outlines.npy", scratch / "plain.dxf"))
    (hats,) = best_of(3, job(scratch / "hats", region=square(100_000)))
    yield Line(f"job, {pieces(scratch / 'hats')} hats, against ezdxf", hats, plain, 0.15)


def search_times(scratch: Path) -> Iterator[Line]:
    small, searched = best_of(
        5,
        job(scratch / "small", region=square(100)),
        job(scratch / "searched", scale=10, region=rectangle(590, 390), search=2000),
    )
    yield Line("search, 2,000 tries", searched, small, 4)

    # A search that takes far longer than was expected of it could run for minutes without having said so.
    for goal, tries, side in (("most_tiles", 1000, 2000), ("fewest_small_pieces", 100, 600)):
        search = {"goal": goal, "tries": tries}
        (taken,) = best_of(1, job(scratch / goal, region=rectangle(side, side, boundary="clip"), search=search))
        path = scratch / f"{goal}.yaml"
        site = make_kit(load(path, ["search.tries=1"]).job, []).assembly.site
        expected = expected_seconds(load(path, []).job.search, site)
        yield Line(f"search for `{goal}`, against its estimate", taken, Cost(expected), 3)
