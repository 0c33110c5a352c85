"""From loose polylines to an area: ends are joined, and loops within loops become holes."""

import re
from collections.abc import Callable

import numpy as np
import shapely

from fabricate.arrays import Points, as_xy
from fabricate.geometry import GRID, Shape, polygons
from fabricate.graphs import components
from fabricate.job.faults import Fault

Locate = Callable[[complex], str]  # a point as the user would find it in their drawing


def closed_loops(polylines: list[Points], tolerance: float, locate: Locate) -> list[Points]:
    loops, loose = [], []
    for line in _without_doubles(polylines, tolerance):
        if abs(line[0] - line[-1]) <= tolerance < np.abs(line - line[0]).max() / 2:
            loops.append(line[:-1])
        else:
            loose.append(line)
    if not loose:
        return loops

    ends = np.array([(line[0], line[-1]) for line in loose]).ravel()  # line i has ends 2i and 2i + 1
    spots = shapely.points(as_xy(ends))
    node = components(len(ends), *shapely.STRtree(spots).query(spots, "dwithin", tolerance))
    meeting: dict[int, list[int]] = {}
    for end in np.flatnonzero(np.repeat(node[::2] != node[1::2], 2)).tolist():
        meeting.setdefault(node[end], []).append(end)
    _require_pairs(list(meeting.values()), ends, locate)

    partner = {end: other for pair in meeting.values() for end, other in (pair, pair[::-1])}
    while partner:
        end, run = next(iter(partner)), []
        while end in partner:
            run.append(loose[end // 2][:: -1 if end % 2 else 1][:-1])
            del partner[end]
            end = partner.pop(end ^ 1)
        loops.append(np.concatenate(run))
    return _without_doubles(loops, tolerance)


def _without_doubles(polylines: list[Points], tolerance: float) -> list[Points]:
    """Drawings often hold one line twice, which would otherwise read as a fork or cancel itself."""
    distinct: dict[bytes, Points] = {}
    for line in polylines:
        distinct.setdefault(np.unique(np.round(line / tolerance * 8 + (0.137 + 0.137j)) + 0j).tobytes(), line)
    return list(distinct.values())


def _require_pairs(meetings: list[list[int]], ends: Points, locate: Locate) -> None:
    cure = "or choose the outline with region.layer or region.element"
    open_ends = ends[[meeting[0] for meeting in meetings if len(meeting) == 1]]
    if len(open_ends) > 1:
        distances = np.abs(open_ends[1:] - open_ends[0])
        nearest = f"the next loose end is {distances.min():.3g} mm away, at {locate(open_ends[1 + distances.argmin()])}"
        cure = f"close it, raise region.tolerance, {cure}"
        raise Fault("region.path", f"the outline is open at {locate(open_ends[0])}, and {nearest}; {cure}")
    if len(open_ends):
        raise Fault("region.path", f"a line ends in the open at {locate(open_ends[0])}; remove it, {cure}")
    for meeting in meetings:
        if len(meeting) > 2:
            raise Fault("region.path", f"{len(meeting)} lines meet at {locate(ends[meeting[0]])}; leave two, {cure}")


def _flaw(shape: Shape) -> tuple[str, complex]:
    reason, x, y = re.split(r"\[| (?=\S+\]$)", shapely.is_valid_reason(shape))
    return reason, complex(float(x), float(y.rstrip("]")))


def require_valid(shape: Shape, key: str, locate: Locate) -> Shape:
    if shape.is_valid:
        return shape
    reason, place = _flaw(shape)
    if "Too few" in reason:
        cause = "encloses no area"
    else:
        cause = "has a hole that is not within it" if "outside" in reason or "nested" in reason else "crosses itself"
    raise Fault(key, f"the outline {cause} at {locate(place)}; redraw it so that no two edges cross or overlap")


def enclosed_area(loops: list[Points], locate: Locate) -> Shape:
    """What lies within an odd number of loops."""
    # Rounding in the drawing can double a point, and the doubles can cross.
    loops = [loop[np.abs(loop - np.roll(loop, 1)) > 10 * GRID] for loop in loops]
    padded = (np.resize(loop, max(len(loop), 3)) for loop in loops)
    filled = np.array([require_valid(polygons(loop), "region.path", locate) for loop in padded])
    filled = filled[np.argsort(-shapely.area(filled), kind="stable")]
    outer, inner = shapely.STRtree(filled).query(filled, "covers")
    outer, inner = outer[outer < inner], inner[outer < inner]
    depth = np.bincount(inner, minlength=len(filled))
    holes: dict[int, list[Shape]] = {index: [] for index in np.flatnonzero(depth % 2 == 0).tolist()}
    for parent, child in zip(outer.tolist(), inner.tolist(), strict=True):
        if parent in holes and depth[child] == depth[parent] + 1:
            holes[parent].append(filled[child].exterior)
    area = shapely.MultiPolygon([shapely.Polygon(filled[index].exterior, rings) for index, rings in holes.items()])
    if not area.is_valid:
        cure = "join them into one, or choose among them with region.layer or region.element"
        raise Fault("region.path", f"two outlines touch or cross at {locate(_flaw(area)[1])}; {cure}")
    return area
