"""Curved edges. An even edge always meets an odd one, so it carries the profile forward, and the odd one backward.

Both then have the same curve, and any profile tiles as the straight edges do.
"""

import numpy as np

from fabricate.arrays import Ints, Points
from fabricate.tiling.spectre.exact import TURNS
from fabricate.tiling.spectre.substitution import EDGE_TURNS

_IS_EVEN = np.arange(len(EDGE_TURNS)) % 2 == 0


def curved_ring(corners: Points, profile: Points) -> Points:
    """Each corner, and then the points within its edge. `profile` has those of the path from 0 to 1."""
    following = np.roll(corners, -1)
    forward = corners[:, None] + profile * (following - corners)[:, None]
    backward = following[:, None] + profile[::-1] * (corners - following)[:, None]
    return np.column_stack([corners, np.where(_IS_EVEN[:, None], forward, backward)]).ravel()


def curved_keys(corner_keys: Ints, turns: Ints, points_within: int) -> Ints:
    """Keys for the points of `curved_ring`, from (tiles, 14) keys of the corners and each tile's turn.

    A point within an edge is known by the corner at which the profile starts, its direction, and its place on it.
    """
    corner = np.unique(corner_keys, return_inverse=True)[1].reshape(corner_keys.shape)
    start = np.where(_IS_EVEN, corner, np.roll(corner, -1, axis=1))
    direction = (EDGE_TURNS + np.where(_IS_EVEN, 0, TURNS // 2) + turns[:, None]) % TURNS
    steps = np.arange(1, points_within + 1)
    place = np.where(_IS_EVEN[:, None], steps, steps[::-1])

    places_on_edge = points_within + 1  # place 0 is the corner itself
    within = ((start * TURNS + direction) * places_on_edge)[:, :, None] + place
    at_corners = corner * TURNS * places_on_edge
    keys: Ints = np.concatenate([at_corners[:, :, None], within], axis=2)
    return keys.reshape(len(corner), len(EDGE_TURNS) * places_on_edge)
