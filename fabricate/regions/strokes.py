"""Polylines in millimeters, and whether one lies on another."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, MultiLineString
from shapely.geometry.base import BaseGeometry

from fabricate.arrays import Points, as_xy
from fabricate.geometry import dots
from fabricate.regions.sketch import Bounds, Figure

Locate = Callable[[complex], str]  # a point as the user would find it in their drawing

# In tolerances. Two copies of a curve may be one apart, and the chords of each stray by up to half of one.
DOUBLE_REACH = 1.5
_KEY_STEPS = 8  # to a tolerance
_KEY_SHIFT = 0.137 + 0.137j  # keeps round coordinates away from the places where rounding flips


class Stroke(NamedTuple):
    points: Points
    figure: Figure

    @property
    def line(self) -> LineString:
        return LineString(as_xy(self.points))

    def is_closed(self, tolerance: float) -> bool:
        """A speck within the tolerance has its ends together too, and is not closed."""
        first = self.points[0]
        return bool(abs(first - self.points[-1]) <= tolerance < np.abs(self.points - first).max() / 2)

    def is_straight(self, tolerance: float) -> bool:
        return len(self.points) == 2 or is_straight(self.line, tolerance)

    def closed(self) -> "Stroke":
        """With a line back to its first point."""
        return self._replace(points=np.append(self.points, self.points[0]))

    def shut(self) -> "Stroke":
        """With its last point moved on to its first."""
        return self.with_ends(self.points[0], self.points[0])

    def with_ends(self, first: complex, last: complex) -> "Stroke":
        return self._replace(points=np.concatenate([[first], self.points[1:-1], [last]]))


class Linework(NamedTuple):
    loops: list[Stroke]  # each ends where it starts
    strays: list[Stroke]  # which close nothing


def is_straight(lines: BaseGeometry, tolerance: float) -> bool:
    return lines.convex_hull.area <= tolerance * lines.length


def all_lines(strokes: Sequence[Stroke]) -> MultiLineString:
    return MultiLineString([stroke.line for stroke in strokes])


def lies_along(points: Points, lines: BaseGeometry, reach: float) -> bool:
    """Judged at each corner, and at three places on each chord."""
    shapely.prepare(lines)
    on_chords = points[:-1] + np.diff(points) * np.array([[0.5], [0.25], [0.75]])
    rounds = points[-1:], points, on_chords.ravel()  # the first nearly always settles it
    return all(shapely.dwithin(lines, dots(probes), reach).all() for probes in rounds)


def without_doubles(strokes: list[Stroke], tolerance: float) -> list[Stroke]:
    """Drawings often hold one line twice, which would otherwise read as a fork or cancel itself. The first stays."""
    by_key: dict[bytes, Stroke] = {}
    for stroke in strokes:
        rounded = np.round(stroke.points / tolerance * _KEY_STEPS + _KEY_SHIFT) + 0j  # adding turns -0 into 0
        by_key.setdefault(np.unique(rounded).tobytes() + bytes([stroke.is_closed(tolerance)]), stroke)
    strokes = list(by_key.values())
    if len(strokes) < 2:
        return strokes

    reach = DOUBLE_REACH * tolerance
    boxes = np.array([Bounds.around(stroke.points) for stroke in strokes])
    corners = dots(boxes[:, 0] + 1j * boxes[:, 1])
    tree = shapely.STRtree(corners)
    is_double = np.zeros(len(strokes), dtype=bool)
    for index, stroke in enumerate(strokes):
        # The short chords of a fine curve are all within reach of their neighbors.
        if is_double[index] or (boxes[index, 2:] - boxes[index, :2]).max() <= 2 * reach:
            continue
        near = tree.query(corners[index], "dwithin", 2 * reach)
        near = near[(near > index) & ~is_double[near] & (np.abs(boxes[near] - boxes[index]).max(axis=1) <= reach)]
        for other in near.tolist():
            is_double[other] = _are_doubles(stroke, strokes[other], tolerance)
    return [stroke for stroke, dropped in zip(strokes, is_double, strict=True) if not dropped]


def _are_doubles(first: Stroke, second: Stroke, tolerance: float) -> bool:
    reach = DOUBLE_REACH * tolerance
    if first.is_closed(tolerance) != second.is_closed(tolerance):
        return False
    # The two sides of a sharp tip lie along each other too, but lead on to different places.
    ends, other_ends = first.points[[0, -1]], second.points[[0, -1]]
    apart = min(np.abs(ends - other_ends).max(), np.abs(ends - other_ends[::-1]).max())
    if apart > tolerance and not first.is_closed(tolerance):
        return False
    return lies_along(first.points, second.line, reach) and lies_along(second.points, first.line, reach)
