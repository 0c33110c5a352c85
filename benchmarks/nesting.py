"""The nester's figures, each against its target. `python benchmarks/nesting.py` prints them alone."""

import json
import random
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

Keys = dict[str, Any]  # of a job

HEADING = "| Work | Result | Target | Met |\n|---|---|---|---|"
MARGIN = 5
SMALL_JOB = {"scale": 6, "region": {"shape": "rectangle", "width": 256, "height": 256}}  # about 100 tiles

# The sheets or plates that each of `other_lots` takes with the first fit alone, as released in commit 100bfc8.
FIRST_FIT = (4, 8, 4, 2, 2, 2, 11, 3, 4, 7, 5, 4, 3, 2, 5, 3, 2, 4, 5, 6, 2, 3, 3, 7)


class Figure(NamedTuple):
    work: str
    result: float
    most: float
    unit: str = ""

    def __str__(self) -> str:
        met = "yes" if self.result <= self.most else "NO"
        return f"| {self.work} | {self.result:.4g}{self.unit} | {self.most:g}{self.unit} | {met} |"


class Run(NamedTuple):
    totals: dict[str, Any]
    seconds: float  # of processor time


def run(scratch: Path, keys: Keys, rounds: int = 1) -> Run:
    (scratch / "nesting.yaml").write_text(json.dumps(keys))
    line = [sys.executable, "-m", "fabricate", "run", "nesting.yaml", "--out", "nesting"]
    times = []
    for _ in range(rounds):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run(line, cwd=scratch, check=True, capture_output=True)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return Run(json.loads((scratch / "nesting/manifest.json").read_text())["totals"], min(times))


def on_sheets(width: float, height: float, **laser: object) -> Keys:
    return {"laser": {"layouts": ["sheets"], "sheet": {"width": width, "height": height}, **laser}, "exports": ["dxf"]}


def shared_sheets(scratch: Path) -> Iterator[Figure]:
    lots = {
        "234 hats and 34 flipped": {"scale": 10, "quantities": {"hat": 234, "flipped": 34}},
        "268 spectres": {"scale": 13, "variant": "spectre", "quantities": {"spectre": 268}},
    }
    for name, keys in lots.items():
        work = run(scratch, keys | on_sheets(600, 400, share_cuts=True)).totals["laser"]["sheets"]
        yield Figure(f"`share_cuts`, {name}: sheets", work["sheets"], 2)
        yield Figure("the same: cut", work["cut_length_mm"] / 1000, 30, " m")


def mixed_lots(scratch: Path) -> Iterator[Figure]:
    """In 60 s, sparrow (spyrrow on PyPI) takes 934, 1160 and 294 mm for these."""
    circle = {"shape": "circle", "diameter": 500, "boundary": "clip"}
    wall = {"shape": "rectangle", "width": 1200, "height": 450, "boundary": "clip"}
    lots: list[tuple[str, Keys, float]] = [
        (
            "a clipped circle",
            {"scale": {"width": 100}, "gap": 0, "region": circle} | on_sheets(1500, 300, kerf=0.12),
            960,
        ),
        ("a clipped wall", {"scale": {"width": 110}, "gap": 3, "region": wall} | on_sheets(1800, 600), 1120),
        ("50 hats and 8 flipped", {"scale": 10, "quantities": {"hat": 50, "flipped": 8}} | on_sheets(600, 400), 298),
    ]
    small = run(scratch, SMALL_JOB, rounds=3)
    for name, keys, most in lots:
        totals, seconds = run(scratch, keys)
        length = totals["sheets"] * keys["laser"]["sheet"]["width"] - totals["materials"]["default"]["offcut_width_mm"]
        yield Figure(f"{name}: length used", length - MARGIN, most, " mm")
        yield Figure("the same: time over the job of 100 tiles", seconds / small.seconds, 10)


def large_stock(scratch: Path) -> Iterator[Figure]:
    hats = {"scale": 10, "quantities": {"hat": 50}}
    sheet = run(scratch, hats | on_sheets(600, 400), rounds=2)
    for name, size in {"a roll of 50 m × 600 mm": (50_000, 600), "a sheet of 100 × 100 m": (100_000, 100_000)}.items():
        seconds = run(scratch, hats | on_sheets(*size), rounds=2).seconds
        yield Figure(f"50 hats on {name}: time over a sheet of 600 × 400 mm", seconds / sheet.seconds, 2)


def other_lot(seed: int) -> Keys:
    """Loose tiles or a clipped region, on a few sheets. Every third goes on print beds."""
    rng = random.Random(seed)
    width = rng.randint(40, 90)
    keys: Keys = {"scale": {"width": width}, "variant": rng.choice(["hat", "turtle"]), "gap": rng.choice([0.2, 0.2, 3])}
    size = {"width": width * rng.randint(25, 70) / 10, "height": width * rng.randint(25, 50) / 10}
    if rng.random() < 0.4:
        keys["quantities"] = {keys["variant"]: rng.randint(20, 150), "flipped": rng.randint(1, 30)}
    else:
        keys["parameters"] = {"seed": seed, "rotation": rng.choice([0, 17])}
        sides = {"width": width * rng.randint(4, 9), "height": width * rng.randint(3, 6)}
        keys["region"] = {"shape": "rectangle", **sides, "boundary": "clip"}
    if seed % 3 == 2:
        return keys | {"print": {"bed": size}, "exports": ["3mf"]}
    return keys | on_sheets(**size, spacing=rng.choice([1, 2, 4]))


def other_lots(scratch: Path) -> Iterator[Figure]:
    counts = []
    for seed in range(len(FIRST_FIT)):
        totals = run(scratch, other_lot(seed)).totals
        counts.append(totals.get("sheets") or totals["plates"])
    worse = sum(count > before for count, before in zip(counts, FIRST_FIT, strict=True))
    yield Figure(f"{len(counts)} seeded lots: those on more sheets or plates than the first fit", worse, 0)
    yield Figure("the same: sheets and plates in all", sum(counts), sum(FIRST_FIT))


def figures(scratch: Path) -> Iterator[Figure]:
    for group in (shared_sheets, mixed_lots, large_stock, other_lots):
        yield from group(scratch)


if __name__ == "__main__":
    print(HEADING)
    with TemporaryDirectory() as folder:
        for figure in figures(Path(folder)):
            print(figure, flush=True)
