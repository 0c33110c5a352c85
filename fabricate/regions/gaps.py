"""Tells an outline with a gap, which is refused, from a guide, which is passed over."""

import numpy as np
import shapely

from fabricate.arrays import Points
from fabricate.geometry import dots
from fabricate.job.faults import Fault
from fabricate.regions import junctions
from fabricate.regions.notes import CHOOSE
from fabricate.regions.strokes import Locate, Stroke, all_lines

_NEARLY_SHUT = 0.4  # a stroke whose ends are nearer than this share of its length comes round to its start
_U_TURN = np.radians(179.5)  # three sides of a rectangle turn this far, and a half circle in chords does not
_SHORT_GAP = 0.25  # of the shorter of two strokes
_SMALL = 10  # tolerances; a stroke that is no larger is a slip of the mouse


def require_no_gap(strays: list[Stroke], loops: list[Stroke], tolerance: float, locate: Locate) -> None:
    strays = [each for each in strays if np.abs(each.points - each.points[0]).max() > _SMALL * tolerance]
    if not strays:
        return
    gap = _gap_in_a_ring(strays, tolerance) or _gap_in_one_stroke(strays, loops, tolerance)
    if gap:
        raise gap_fault(*gap, locate)


def gap_fault(end: complex, other_end: complex, locate: Locate) -> Fault:
    nearest = f"the next loose end is {abs(other_end - end):.3g} mm away, at {locate(other_end)}"
    cure = f"close it, raise region.tolerance, or {CHOOSE}"
    return Fault("region.path", f"the outline is open at {locate(end)}, and {nearest}; {cure}")


def _gap_in_one_stroke(strays: list[Stroke], loops: list[Stroke], tolerance: float) -> tuple[complex, complex] | None:
    """It comes round to its start, or bends round all the loops, which would then be its holes."""
    all_loops = all_lines(loops).convex_hull
    for stray in strays:
        first, last, line = complex(stray.points[0]), complex(stray.points[-1]), stray.line
        if stray.is_straight(tolerance):
            continue
        comes_round = abs(last - first) <= _NEARLY_SHUT * line.length or abs(_turning(stray.points)) >= _U_TURN
        if comes_round or (loops and line.convex_hull.covers(all_loops)):
            return first, last
    return None


def _turning(points: Points) -> float:
    steps = np.diff(points)
    steps = steps[np.abs(steps) > 1e-9]
    return float(np.angle(steps[1:] / steps[:-1]).sum())


def _gap_in_a_ring(strays: list[Stroke], tolerance: float) -> tuple[complex, complex] | None:
    """Several strokes would make a loop if the short gaps between their free ends were bridged."""
    edges = junctions.edges_of(strays, tolerance)
    ends = junctions.ends_of(strays).ravel()
    at_node = junctions.meetings(edges, range(len(strays)))
    free = [node for node, meeting in at_node.items() if len(meeting) == 1]
    if len(free) < 2:
        return None
    spots = dots(ends[free])
    asked, found = shapely.STRtree(spots).query_nearest(spots, exclusive=True, all_matches=False)
    nearest = {free[one]: free[other] for one, other in zip(asked.tolist(), found.tolist(), strict=True)}

    bridges = []
    for node, other in nearest.items():
        if node < other and nearest.get(other) == node:
            shorter = min(strays[at_node[each][0]].line.length for each in (node, other))
            if abs(ends[node] - ends[other]) <= _SHORT_GAP * shorter:
                bridges.append((node, other))

    bridged = [*edges, *bridges]
    for ring in junctions.connected_groups(bridged, junctions.without_dead_ends(bridged, range(len(bridged)))):
        # Two straight lines side by side are a double rule, and no outline.
        if sum(len(strays[edge].points) for edge in ring if edge < len(strays)) > 4:
            node, other = bridged[ring[-1]]
            return complex(ends[node]), complex(ends[other])
    return None
