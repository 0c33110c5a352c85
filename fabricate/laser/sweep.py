"""The fast path for large layouts: the same edges as `trails`, just as safe, with more paths and more travel.

Faces are finished one at a time, each while a later neighbor still ties it to the outside.
"""

import numpy as np

from fabricate.arrays import Ints, Mask, Points, offsets_of, ranges, row_order
from fabricate.graphs import growth_order, ranks
from fabricate.laser.voids import OUTSIDE
from fabricate.network import Network


def finishing_rank(network: Network, row_height: float) -> Ints:
    """For each face, then for the outside, when it is finished. Every face has a later neighbor."""
    places: Points = np.zeros(network.count, dtype=complex)
    places[network.face] = network.points[network.tail]
    on_outside = np.zeros(network.count, dtype=bool)
    on_outside[network.face[network.across == OUTSIDE]] = True
    last_first = growth_order(network.neighbors, row_order(places, row_height)[::-1], on_outside)
    return np.append(ranks(last_first[::-1]), network.count).astype(np.int32)


def swept_paths(network: Network, to_cut: Mask, row_height: float) -> tuple[Ints, Ints]:
    """Corner numbers and path offsets. `to_cut` has both half-edges of each edge that is to be cut now."""
    rank = finishing_rank(network, row_height)
    edges = network.only(to_cut & (rank[network.face] < rank[network.across]))
    breaks = (edges.face[1:] != edges.face[:-1]) | (edges.tail[1:] != edges.head[:-1])
    starts = np.flatnonzero(np.concatenate([[True], breaks]))
    counts, face = np.diff(starts, append=len(edges.face)), edges.face[starts]
    # A face's last run often leads into its first, so it goes before it.
    is_last = np.append(face[1:] != face[:-1], True)
    order = np.lexsort((~is_last, rank[face]))
    edges = edges.only(ranges(starts[order], counts[order]))
    starts = np.flatnonzero(np.concatenate([[True], edges.tail[1:] != edges.head[:-1]]))
    return np.insert(edges.head, starts, edges.tail[starts]), offsets_of(np.diff(starts, append=len(edges.face)) + 1)
