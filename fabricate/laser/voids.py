"""The waste that a layout encloses. It comes loose just as a piece does, so cut order must count it as one."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import Ints, Mask, Points, as_xy
from fabricate.geometry import GRID, lines
from fabricate.network import Network

OUTSIDE = -1
_FIRM = 0.2  # of the usual length of a joint


def with_voids(network: Network) -> Network:
    """Each enclosed void as a further face. Every edge that is left open then borders the OUTSIDE."""
    border = np.flatnonzero(network.across < 0)
    start, end = network.only(border).segments.T
    enclosed = shapely.get_parts(shapely.polygonize(lines(np.stack([start, end], axis=1))))
    just_right = shapely.points(as_xy((start + end) / 2 - 1j * (end - start) / np.abs(end - start) * GRID / 20))
    void, edge = shapely.STRtree(just_right).query(enclosed, "contains")
    voids, void = np.unique(void, return_inverse=True)
    across = network.across.copy()
    across[border] = OUTSIDE
    if not len(voids):
        return replace(network, across=across)
    edge, void = border[edge], (network.count + void).astype(np.int32)
    across[edge] = void
    return Network(
        network.points,
        np.concatenate([network.tail, network.head[edge]]),
        np.concatenate([network.head, network.tail[edge]]),
        np.concatenate([network.face, void]),
        np.concatenate([across, network.face[edge]]),
        network.count + len(voids),
    )


class Lifelines(NamedTuple):
    edges: Ints  # half-edges that must wait until the holes are cut, innermost first
    is_held: Mask  # both halves of each
    last_holds: Points  # on each hole's edge, a place beside the piece that is held


def lifelines(network: Network) -> Lifelines:
    """What keeps the surroundings of each hole tied to the sheet.

    Were all joints cut first, the pieces around a hole would be loose, hole and all. One edge between each
    two pieces on the shortest way from the hole to the outer edge keeps them in place.
    """
    closed = with_voids(network)
    is_held = np.zeros(len(network.face), dtype=bool)
    if closed.count == network.count:
        return Lifelines(np.zeros(0, dtype=int), is_held, np.zeros(0, dtype=complex))
    # A contact that is barely there holds nothing, so it is used only where there is no other way.
    _, pair = np.unique(closed.face.astype(np.int64) * (closed.count + 1) + closed.across, return_inverse=True)
    contacts = np.bincount(pair, closed.lengths)
    firm = closed.only(contacts[pair] > _FIRM * np.median(contacts))
    parent = _ways_out(firm, network.count) or _ways_out(closed, network.count)

    on_a_way: set[int] = set()
    for face in range(network.count, closed.count):
        while 0 <= (face := parent[face]) < network.count and face not in on_a_way:
            on_a_way.add(face)
    tied = [face for face in reversed(parent) if face in on_a_way and 0 <= parent[face] < network.count]
    near = np.flatnonzero(np.isin(network.face, list(on_a_way)))
    edges = network.only(near)
    held = []
    for face in tied:
        edge = np.where((edges.face == face) & (edges.across == parent[face]), edges.lengths.round(5), 0).argmax()
        held.append(near[edge])
        is_held[near[edge]] = is_held[near[(edges.tail == edges.head[edge]) & (edges.head == edges.tail[edge])]] = True
    shores = closed.only(closed.face >= network.count)
    shores = shores.only(shores.across == np.array([parent[void] for void in shores.face.tolist()]))
    longest_first = np.argsort(-shores.lengths.round(5), kind="stable")
    longest = longest_first[np.unique(shores.face[longest_first], return_index=True)[1]]
    return Lifelines(np.array(held, dtype=int), is_held, shores.only(longest).segments.mean(axis=1))


def _ways_out(network: Network, first_void: int) -> dict[int, int]:
    """For faces in the order reached from the outside, the one before. Empty if some void is not reached."""
    offsets, nodes = network.neighbors.offsets.data, network.neighbors.nodes.data
    parent = dict.fromkeys(np.unique(network.face[network.across == OUTSIDE]).tolist(), OUTSIDE)
    pieces, voids, unreached = deque(parent), deque[int](), network.count - first_void
    while unreached and (pieces or voids):
        # A void is passed through only to reach an island within it.
        face = pieces.popleft() if pieces else voids.popleft()
        for other in nodes[offsets[face] : offsets[face + 1]]:
            if other not in parent:
                parent[other] = face
                (pieces if other < first_void else voids).append(other)
                unreached -= other >= first_void
    return {} if unreached else parent
