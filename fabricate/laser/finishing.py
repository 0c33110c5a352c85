"""An order of the faces in which each has a later neighbor, and so a way to the outside."""

import numpy as np

from fabricate.arrays import Ints, Points, row_order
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
