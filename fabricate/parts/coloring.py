"""A material for each piece: by the job's rules, or so that no two neighbors match."""

import numpy as np

from fabricate.arrays import Ints, run_ids
from fabricate.graphs import Neighbors
from fabricate.job.faults import Fault
from fabricate.job.materials import ruleless_materials, tile_rules
from fabricate.job.model import Job
from fabricate.network import Network
from fabricate.tiling.family import Tiles

_MOST_STEPS = 20_000


def piece_materials(job: Job, tiles: Tiles, network: Network) -> Ints:
    """Indices into `job.materials`. The pieces are the network's first faces, and `tiles` has the tile of each."""
    names, prototile = list(job.materials), job.prototile
    if not job.neighbors_differ:
        rules, turns = tile_rules(job), range(prototile.family.orientation_count)
        table = np.array([[names.index(rules[kind, turn]) for turn in turns] for kind in prototile.family.types])
        ruled: Ints = table[tiles.type, prototile.orientations(tiles)]
        return ruled
    count = len(tiles.pose)
    palette = np.array([names.index(name) for name in ruleless_materials(job)])
    color = prototile.four_colors(tiles).astype(np.int64)
    for base in range(4):  # further materials share the tiles of one color, which never touch
        own, shades = np.flatnonzero(color == base), np.arange(base, len(palette), 4)
        color[own] = shades[(tiles.address0[own] + tiles.address1[own] // 2) % len(shades)]
    neighbors = network.only((network.face < count) & (network.across < count)).neighbors
    piece = run_ids(neighbors.offsets)
    # Only merged pieces can clash: they have the neighbors of more than one tile.
    for clashing in np.unique(piece[color[piece] == color[neighbors.nodes]]).tolist():
        if color[clashing] in color[neighbors.of(clashing)]:
            _recolor_around(clashing, color, neighbors, len(palette))
    dealt: Ints = palette[color]
    return dealt


def _recolor_around(piece: int, color: Ints, neighbors: Neighbors, colors: int) -> None:
    """Color an ever wider neighborhood afresh, until that succeeds."""
    free = [piece]
    for _ in range(5):
        before = color[free]
        color[free] = -1
        if _fill(free, color, neighbors, colors, [_MOST_STEPS]):
            return
        color[free] = before
        free = list(dict.fromkeys(free + [other for each in free for other in neighbors.of(each)]))
    raise Fault("neighbors_differ", "merged edge pieces need one more material; add one, or set small_pieces: keep")


def _fill(free: list[int], color: Ints, neighbors: Neighbors, colors: int, budget: list[int]) -> bool:
    """Backtracking, always on the piece with the fewest choices."""
    choices = {each: set(range(colors)) - set(color[neighbors.of(each)].tolist()) for each in free if color[each] < 0}
    if not choices:
        return True
    piece = min(choices, key=lambda each: len(choices[each]))
    for choice in sorted(choices[piece]):
        budget[0] -= 1
        color[piece] = choice
        if budget[0] > 0 and _fill(free, color, neighbors, colors, budget):
            return True
    color[piece] = -1
    return False
