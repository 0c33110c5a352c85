"""Rounded pieces that stand one kerf apart have closed paths that run together along their straight sides."""

import numpy as np
import shapely

from fabricate.geometry import GRID, line, points_of
from fabricate.laser.drawing import Paths

_SAME_LINE = 10 * GRID
_SHORTEST = 1e-3  # mm


def without_repeats(layers: dict[str, Paths]) -> dict[str, Paths]:
    """Each path less what earlier ones have cut. Of what is left, the longest run goes last, as it frees the piece."""
    drawn = np.array([line(points) for paths in layers.values() for points in paths])
    tree = shapely.STRtree(drawn)
    remaining = []
    for number, own in enumerate(drawn):
        near = tree.query(own, "dwithin", _SAME_LINE)
        already_cut = shapely.union_all(shapely.buffer(drawn[near[near < number]], _SAME_LINE, quad_segs=1))
        runs = shapely.get_parts(shapely.line_merge(own.difference(already_cut), directed=True))
        runs_by_length = sorted((run for run in runs if run.length > _SHORTEST), key=lambda run: run.length)
        remaining.append(Paths.of([points_of(run) for run in runs_by_length]))

    result, start = {}, 0
    for layer, paths in layers.items():
        result[layer] = Paths.chain(remaining[start : start + len(paths)])
        start += len(paths)
    return result
