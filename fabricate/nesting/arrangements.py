"""The turn and shift of a lattice that put the most copies on a rectangle."""

from math import gcd
from typing import NamedTuple

import numpy as np

from fabricate.arrays import Floats, Points, box_corners, cross, turn
from fabricate.nesting.lattices import Lattice

_ROW_STEPS = [(i, j) for i in range(-3, 4) for j in range(3) if gcd(i, j) == 1 and (j or i > 0)]
_KEPT = 12
_EFFORT = 12_000  # copies a sheet, times lattices tried


class Arrangement(NamedTuple):
    """Copies from left to right."""

    angles: Floats
    origins: Points
    right_edges: Floats


def fullest_arrangements(
    ring: Points, lattices: list[Lattice], room: tuple[float, float], fixed_angle: float | None
) -> list[Arrangement]:
    """Fullest first."""
    found = []
    capacity = 2 * room[0] * room[1] / abs(cross(lattices[0].u, lattices[0].v))
    for lattice in lattices[: max(int(_EFFORT / max(capacity, 1)), 2)]:
        # A full sheet has its rows along one of its edges, or else luck.
        rows = -np.degrees(np.angle([i * lattice.u + j * lattice.v for i, j in _ROW_STEPS]))
        angles = [*rows, *(rows + 90), *range(0, 180, 15)] if fixed_angle is None else [fixed_angle]
        reach = np.hypot(*room) + 2 * abs(lattice.v)
        spans = (int(reach * abs(other) / abs(cross(lattice.u, lattice.v))) + 1 for other in (lattice.v, lattice.u))
        along_u, along_v = (np.arange(-span, span + 1) for span in spans)
        nodes = (along_u[:, None] * lattice.u + along_v * lattice.v).ravel()
        found += [_best_shift(ring, lattice, nodes, float(angle), room) for angle in angles]
    found = [each for each in found if len(each.origins)]
    return sorted(found, key=lambda each: (-len(each.origins), round(each.right_edges[-1], 5)))[:_KEPT]


def _best_shift(ring: Points, lattice: Lattice, nodes: Points, angle: float, room: tuple[float, float]) -> Arrangement:
    """The best shift has a copy against the left edge and one against the bottom, so few need trying."""
    spin = turn(angle)
    low, high = box_corners(ring * spin)
    width, height = room[0] - (high - low).real, room[1] - (high - low).imag
    best = Arrangement(np.zeros(0), np.zeros(0, dtype=complex), np.zeros(0))
    if min(width, height) < 0:
        return best
    # The lower left corners of the copies' bounding boxes, which all have one size.
    apart = lattice.t * spin - high - low
    nodes = nodes * spin
    apart += nodes[np.abs(nodes + apart).argmin()]
    corners = np.concatenate([nodes, nodes + apart])
    for anchor in (0, apart):
        x, y = (corners - anchor).real, (corners - anchor).imag
        column = np.flatnonzero((x >= -1e-7) & (x <= width + 1e-7) & (np.abs(y) <= height + 1e-7))
        column = column[np.argsort(y[column], kind="stable")]
        stops = np.searchsorted(y[column], y[column] + height + 1e-7, "right")
        first = int((stops - np.arange(len(column))).argmax())
        if stops[first] - first > len(best.origins):
            chosen = column[first : stops[first]]
            chosen = chosen[np.lexsort((y[chosen].round(5), x[chosen].round(5)))]
            halved = chosen >= len(nodes)
            corner = x[chosen] + 1j * (y[chosen] - y[column[first]])
            best = Arrangement(
                angle + 180.0 * halved, corner + np.where(halved, high, -low), corner.real + (high - low).real
            )
    return best
