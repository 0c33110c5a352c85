"""How the benchmarks time their work, and state it against a target."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from math import sqrt
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

HAT_AREA = 8 * sqrt(3)


class Cost(NamedTuple):
    seconds: float
    gigabytes: float = 0


class Line(NamedTuple):
    work: str
    cost: Cost
    baseline: Cost
    most_ratio: float
    most_gigabytes: float = np.inf

    def __str__(self) -> str:
        ratio = self.cost.seconds / self.baseline.seconds
        met = ratio <= self.most_ratio and self.cost.gigabytes < self.most_gigabytes
        memory = f"{self.cost.gigabytes:.2f} of {self.most_gigabytes:g} GB" if self.most_gigabytes < np.inf else ""
        times = f"{self.cost.seconds:.3f} s | {self.baseline.seconds:.3f} s"
        return f"| {self.work} | {times} | {ratio:.2f} | {self.most_ratio:g} | {memory} | {'yes' if met else 'NO'} |"


def best_of(rounds: int, *measures: Callable[[], Cost]) -> list[Cost]:
    """Taken in turn, so that a busy moment slows all alike."""
    return [min(costs) for costs in zip(*([measure() for measure in measures] for _ in range(rounds)), strict=True)]


def call(work: Callable[[], object]) -> Callable[[], Cost]:
    def measure() -> Cost:
        start = time.perf_counter()
        work()
        return Cost(time.perf_counter() - start)

    return measure


def process(*arguments: str | Path) -> Callable[[], Cost]:
    def measure() -> Cost:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL).pid, 0)
        if status:
            sys.exit(f"failed: {arguments}")
        return Cost(time.perf_counter() - start, usage.ru_maxrss * (1e-9 if sys.platform == "darwin" else 1024e-9))

    return measure


def job(path: Path, **keys: Any) -> Callable[[], Cost]:
    path.with_suffix(".yaml").write_text(json.dumps({"scale": 6, **keys}))
    return process("-m", "fabricate", "run", path.with_suffix(".yaml"), "--out", path)


def square(tiles: int, **more: str) -> dict[str, Any]:
    """A region that holds at least this many whole hats of scale 6."""
    side = 6 * (sqrt(tiles * HAT_AREA) + 5.5)
    return {"shape": "rectangle", "width": side, "height": side, **more}


def pieces(folder: Path) -> str:
    return f"{json.loads((folder / 'manifest.json').read_text())['totals']['pieces']:,}"
