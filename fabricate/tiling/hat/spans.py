"""Where a family of parallel lines crosses a box."""

import numpy as np

from fabricate.arrays import Floats, Ints, cross

_ALMOST_STILL = 1e-30  # stands in for a speed of 0, so that a line along an axis has limits far away
_BETWEEN_VERTICES = 0.5  # a span from here to here holds no whole number


def spans(
    origin: complex, across: complex, along: complex, half_width: float, half_height: float
) -> tuple[Ints, Floats, Floats]:
    """For each line origin + row·across + t·along near a centered box: its row, and the t of entry and exit."""
    corners = np.array([1, -1])[:, None] * half_width + np.array([1j, -1j]) * half_height
    corner_rows = cross(corners - origin, along) / cross(across, along)
    rows = np.arange(int(np.floor(corner_rows.min())), int(np.ceil(corner_rows.max())) + 1)
    start = origin + rows * across
    low, high = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    for position, speed, half in ((start.real, along.real, half_width), (start.imag, along.imag, half_height)):
        limits = (np.array([[-half], [half]]) - position) / (speed or _ALMOST_STILL)
        low, high = np.maximum(low, limits.min(axis=0)), np.minimum(high, limits.max(axis=0))
    missed = low > high
    return rows, np.where(missed, _BETWEEN_VERTICES, low), np.where(missed, _BETWEEN_VERTICES, high)
