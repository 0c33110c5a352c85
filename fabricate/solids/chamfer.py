"""A slab with 45° bevels, mitered at the corners. Thin places lose their flat face but keep their side."""

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from fabricate.arrays import Points, cross
from fabricate.geometry import MITER_LIMIT, Shape, rings_of
from fabricate.solids.body import OVERSHOOT, Volume, precise, prism


def slab(outline: Shape, thickness: float, top: float = 0, bottom: float = 0) -> Volume:
    blank = prism(outline, 0, thickness)
    runs = [run for ring in rings_of(outline) for run in _runs(ring)] if top or bottom else []
    cutters = [_cutter(*run, top).translate((0, 0, thickness)) for run in runs if top]
    cutters += [_cutter(*run, bottom).mirror((0, 0, 1)) for run in runs if bottom]
    return Manifold.batch_boolean([blank, *cutters], OpType.Subtract) if cutters else blank


def _runs(ring: Points) -> list[tuple[Points, Points, bool]]:
    """The outline from each convex corner to the next: corners, the inward miter at each, and whether it is closed.

    Along such a run the bevel only spreads, so one cutter can follow it without crossing itself.
    """
    leaving = np.roll(ring, -1) - ring
    leaving /= np.abs(leaving)
    arriving = np.roll(leaving, 1)
    bisector = 1j * (arriving + leaving)
    # The miter of a very sharp notch would run far into the part, so the cutters just end there.
    breaks = np.flatnonzero((cross(arriving, leaving) > 1e-9) | (np.abs(bisector) < 2 / MITER_LIMIT))
    miters = 2 * bisector / np.maximum(np.abs(bisector), 2 / MITER_LIMIT) ** 2
    if not len(breaks):
        return [(ring, miters, True)]
    runs = []
    for first, last in zip(breaks, [*breaks[1:], breaks[0] + len(ring)], strict=True):
        index = np.arange(first, last + 1) % len(ring)
        ends = np.array([leaving[index[0]], arriving[index[-1]]])
        corners, inward = ring[index], miters[index]
        corners[[0, -1]] += ends * [-OVERSHOOT, OVERSHOOT]
        inward[[0, -1]] = 1j * ends
        runs.append((corners, inward, False))
    return runs


def _cutter(corners: Points, inward: Points, closed: bool, width: float) -> Volume:
    """A right triangle swept along a run, for a face at z = 0 with the material below it."""
    depth = np.array([-OVERSHOOT, width + OVERSHOOT, -OVERSHOOT])
    height = np.array([-width - OVERSHOOT, OVERSHOOT, OVERSHOOT])
    xy = corners[:, None] + inward[:, None] * depth
    vertices = np.stack([xy.real, xy.imag, np.broadcast_to(height, xy.shape)], axis=-1).reshape(-1, 3)
    here = np.arange(len(vertices)).reshape(-1, 3)
    beside, ahead = np.roll(here, -1, axis=1), np.roll(here, -1, axis=0)
    sides = np.stack([here, beside, ahead, beside, np.roll(ahead, -1, axis=1), ahead], axis=-1)
    triangles = sides.reshape(-1, 3) if closed else np.vstack([sides[:-1].reshape(-1, 3), here[0, ::-1], here[-1]])
    return precise(Manifold(Mesh64(np.ascontiguousarray(vertices), np.ascontiguousarray(triangles, dtype=np.uint64))))
