"""A slab with 45° bevels, mitered at the corners. Thin places lose their flat face but keep their side."""

from typing import NamedTuple

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

from fabricate.arrays import Points, cross
from fabricate.geometry import MITER_LIMIT, Polygonal, rings_of
from fabricate.solids.body import OVERSHOOT, precise, prism

_LEAST_TURN = 1e-9  # radians; a corner that turns less is straight
_SHORTEST_BISECTOR = 2 / MITER_LIMIT  # of two unit normals; the miter is 2 divided by its length


class _Run(NamedTuple):
    """The outline from one convex corner to the next.

    Along it the bevel only spreads, so one wedge can follow it without crossing itself.
    """

    corners: Points
    miters: Points  # how far each corner moves as the outline moves inward by 1
    closed: bool


def slab(outline: Polygonal, thickness: float, *, top: float = 0, bottom: float = 0) -> Manifold:
    """`top` and `bottom` are the widths of the bevels."""
    blank = prism(outline, 0, thickness)
    if not top and not bottom:
        return blank
    runs = [run for ring in rings_of(outline) for run in _runs(ring)]
    wedges = []
    if top:
        wedges += [_wedge(run, top).translate((0, 0, thickness)) for run in runs]
    if bottom:
        wedges += [_wedge(run, bottom).mirror((0, 0, 1)) for run in runs]
    return Manifold.batch_boolean([blank, *wedges], OpType.Subtract)


def _runs(ring: Points) -> list[_Run]:
    leaving = np.roll(ring, -1) - ring
    leaving /= np.abs(leaving)
    arriving = np.roll(leaving, 1)
    bisector = 1j * (arriving + leaving)
    miters = 2 * bisector / np.maximum(np.abs(bisector), _SHORTEST_BISECTOR) ** 2

    is_convex = cross(arriving, leaving) > _LEAST_TURN
    # The miter of a very sharp notch would run far into the part, so the wedges just end there.
    is_sharp = np.abs(bisector) < _SHORTEST_BISECTOR
    breaks = np.flatnonzero(is_convex | is_sharp)
    if not len(breaks):
        return [_Run(ring, miters, closed=True)]

    runs = []
    for first, last in zip(breaks, [*breaks[1:], breaks[0] + len(ring)], strict=True):
        index = np.arange(first, last + 1) % len(ring)
        corners = ring[index]
        own_miters = miters[index]
        # Each end is cut off square, a little beyond its corner.
        end_headings = np.array([leaving[index[0]], arriving[index[-1]]])
        corners[[0, -1]] += end_headings * [-OVERSHOOT, OVERSHOOT]
        own_miters[[0, -1]] = 1j * end_headings
        runs.append(_Run(corners, own_miters, closed=False))
    return runs


def _wedge(run: _Run, width: float) -> Manifold:
    """A right triangle swept along a run, for a face at z = 0 with the material below it."""
    inset = np.array([-OVERSHOOT, width + OVERSHOOT, -OVERSHOOT])
    height = np.array([-width - OVERSHOOT, OVERSHOOT, OVERSHOOT])
    xy = run.corners[:, None] + run.miters[:, None] * inset
    vertices = np.stack([xy.real, xy.imag, np.broadcast_to(height, xy.shape)], axis=-1).reshape(-1, 3)

    here = np.arange(len(vertices)).reshape(-1, 3)  # (corners, 3)
    beside = np.roll(here, -1, axis=1)
    ahead = np.roll(here, -1, axis=0)
    diagonal = np.roll(ahead, -1, axis=1)
    sides = np.stack([here, beside, ahead, beside, diagonal, ahead], axis=-1)
    if run.closed:
        triangles = sides.reshape(-1, 3)
    else:
        caps = [here[0, ::-1], here[-1]]
        triangles = np.vstack([sides[:-1].reshape(-1, 3), *caps])
    return precise(Manifold(Mesh64(np.ascontiguousarray(vertices), np.ascontiguousarray(triangles, dtype=np.uint64))))
