"""Tabs: short breaks in the cut that hold each piece to the sheet."""

from typing import Any

import numpy as np
import shapely

from fabricate.arrays import Floats, Points, as_xy, run_ids
from fabricate.geometry import lines
from fabricate.job.faults import Fault, at_most
from fabricate.laser.drawing import Paths
from fabricate.laser.sweep import finishing_rank
from fabricate.laser.voids import with_voids
from fabricate.parts.mesh import Mesh

_SPAN = 300.0  # mm of outline that one tab holds, beyond the two that every piece has
_MOST_TABS = 8


def require_room(width: float, kerf: float, edge: float) -> None:
    """A tab lies in the middle of an edge, and clear of its corners."""
    if width + kerf > edge / 2:
        widest = edge / 2 - kerf
        cure = f"use at most {at_most(widest)} mm" if widest > 0 else "use a larger scale, or no tabs"
        raise Fault("laser.tabs", f"a tab of {width:g} mm does not fit on an edge of {edge:.3g} mm; {cure}")


def _spread(middles: Points, lengths: Floats, first: int, usable: float) -> list[int]:
    """The first edge, then each time the long one that is farthest from all so far."""
    is_long = lengths >= min(usable, 0.99 * lengths.max())
    chosen = [first]
    while len(chosen) < min(2 + lengths.sum() // _SPAN, _MOST_TABS):
        chosen.append(int((np.abs(middles[:, None] - middles[chosen]).min(axis=1) * is_long).round(5).argmax()))
    return chosen


def tabs_between_pieces(mesh: Mesh, row_height: float, edge: float) -> Points:
    """Points on the nominal edges. Each piece is tied to one that is nearer the outside, and so to the sheet."""
    closed = with_voids(mesh)
    rank = finishing_rank(closed, row_height)
    # A void that is a piece's only way out is tied on in its turn.
    leads_out = np.zeros(closed.count + 1, dtype=bool)
    closed = closed.only(np.argsort(rank[closed.face], kind="stable"))
    middles, lengths = closed.segments.mean(axis=1), closed.lengths.round(5)
    starts = np.flatnonzero(np.diff(closed.face, prepend=-1))
    tabs: list[complex] = []
    for own in np.split(np.arange(len(middles)), starts[1:]):
        face, across = closed.face[own[0]], closed.across[own]
        if face < mesh.count or leads_out[face]:
            outward = int(np.where(rank[across] > rank[face], np.minimum(lengths[own], edge), -1).argmax())
            leads_out[across[outward]] = True
            tabs += middles[own[_spread(middles[own], lengths[own], outward, 0.99 * edge)]].tolist()
    return np.unique(tabs)


def tabs_on_loops(loops: Paths, edge: float) -> Points:
    tabs = []
    for loop in loops:
        middles, lengths = (loop[1:] + loop[:-1]) / 2, np.abs(np.diff(loop)).round(5)
        tabs += middles[_spread(middles, lengths, int(lengths.argmax()), edge / 2)].tolist()
    return np.array(tabs)


def broken_at(paths: Paths, tabs: Points, within: float, length: float) -> Paths:
    """Every path that passes within the distance of a tab skips the length there."""
    if not len(paths):
        return paths
    steps, path = paths.steps, run_ids(paths.offsets)
    along = np.cumsum(steps)
    ends = np.flatnonzero(steps > 0)
    segments = np.stack([paths.points[ends - 1], paths.points[ends]], axis=1)
    tab, segment = shapely.STRtree(lines(segments)).query(shapely.points(as_xy(tabs)), "dwithin", within)
    start, end = segments[segment].T
    share = ((tabs[tab] - start) / (end - start)).real.clip(0, 1)
    spots: dict[int, list[float]] = {}
    for own, spot in zip(path[ends[segment]], along[ends[segment] - 1] + share * steps[ends[segment]], strict=True):
        spots.setdefault(own, []).append(spot)

    pieces = []
    for number, (points, distances) in enumerate(zip(paths, np.split(along, paths.offsets[1:-1]), strict=True)):
        own_spots = np.sort(spots.get(number, []))
        limits = np.concatenate(
            [distances[:1], (own_spots[:, None] + [-length / 2, length / 2]).ravel(), distances[-1:]]
        )
        runs: list[Any] = [
            np.interp(
                np.r_[low, distances[(distances > low + 1e-6) & (distances < high - 1e-6)], high], distances, points
            )
            for low, high in limits.reshape(-1, 2)
            if high - low > 1e-4
        ]
        if len(runs) > 1 and runs[0][0] == runs[-1][-1]:  # a loop needs no pierce where it began
            runs = [*runs[1:-1], np.concatenate([runs[-1], runs[0][1:]])]
        pieces += runs
    return Paths.of(pieces)
