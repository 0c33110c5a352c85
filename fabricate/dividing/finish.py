"""From nominal outlines to finished ones: half the gap comes off every joint, and nothing off the region's edge."""

import numpy as np
import shapely

from fabricate.arrays import Ints
from fabricate.geometry import GRID, MITER_LIMIT, Shape, cleaned, islands, largest_fitting, lines, offset, points_of
from fabricate.job.faults import Fault, at_most
from fabricate.network import RIM, Network

RUN_OUT = 8.0  # a joint that meets the region's edge at a slant is followed for at most this many half widths
_GAP_SLACK = 1e-4  # mm: a joint that is narrower by less has only been rounded


def finished_tile(nominal: Shape, name: str, gap: float, key: str) -> Shape:
    def holds_together(width: float) -> bool:
        return len(islands(offset(nominal, -width / 2))) == 1

    # Past the first break, what is left may again be one piece, but it is no longer the tile.
    steps = (gap * step / 32 for step in range(1, 33))
    if broken := next((width for width in steps if not holds_together(width)), None):
        widest = at_most(largest_fitting(holds_together, broken))
        raise Fault(key, f"{gap:g} mm would break the {name} apart; use at most {widest} mm, or a larger scale")
    return cleaned(offset(nominal, -gap / 2))


def finished_faces(network: Network, faces: Ints, nominal: Shape, gap: float) -> Shape:
    """For faces in rising order, what the gap leaves: perhaps nothing, or several bits."""
    if not gap or not len(faces):
        return cleaned(nominal)
    own = network.around(faces)
    joints, rim = own.only(own.across != RIM), own.only(own.across == RIM)
    # Each run of joints is drawn on past its ends, so that the strip reaches the region's edge across its full width.
    rim_from = dict(zip(zip(rim.face.tolist(), rim.points[rim.tail].tolist(), strict=True), rim.head, strict=True))
    rim_to = dict(zip(zip(rim.face.tolist(), rim.points[rim.head].tolist(), strict=True), rim.tail, strict=True))
    strips = []
    for face, runs in zip(faces.tolist(), shapely.line_merge(joints.line_work(faces), directed=True), strict=True):
        extended = []
        for run in map(points_of, shapely.get_parts(runs)):
            if (face, run[-1]) in rim_from:
                run[-1] = _run_out(run[-2], run[-1], network.points[rim_from[face, run[-1]]], gap / 2)
            if (face, run[0]) in rim_to:
                run[0] = _run_out(run[1], run[0], network.points[rim_to[face, run[0]]], gap / 2)
            extended.append(lines(run))
        strips.append(shapely.MultiLineString(extended))
    strips = shapely.buffer(cleaned(strips), gap / 2, cap_style="flat", join_style="mitre", mitre_limit=MITER_LIMIT)
    left = shapely.difference(cleaned(nominal), strips)
    crumb = max(gap**2 / 4, 100 * GRID)
    bits = ([bit for bit in islands(each) if bit.area > crumb] for each in left)
    return cleaned(np.array([each[0] if len(each) == 1 else shapely.MultiPolygon(each) for each in bits]))


def held_apart(network: Network, faces: Ints, finished: Shape, gap: float) -> Shape:
    """Where a joint ends at a notch in the region's edge, neighbors also face each other across that notch.

    Of two that come closer than the gap there, the larger gives way.
    """
    joints = network.around(faces).joints()
    joints = joints.only(np.isin(joints.across, faces))
    pairs = np.unique(np.searchsorted(faces, np.stack([joints.face, joints.across], axis=1)), axis=0)
    least = gap - _GAP_SLACK
    finished = finished.copy()
    for pair in pairs[shapely.distance(*finished[pairs.T]) < least]:
        smaller, larger = sorted(pair, key=lambda face: finished[face].area)
        # A miter limit of 1 bevels each corner at just the distance asked for.
        clearance = shapely.buffer(finished[smaller], least, join_style="mitre", mitre_limit=1)
        finished[larger] = cleaned(finished[larger].difference(clearance))
    return finished


def _run_out(before: complex, end: complex, along_rim: complex, half_gap: float) -> complex:
    heading = (end - before) / abs(end - before)
    onward = (along_rim - end) / heading
    slant = min(max(onward.real, 0) / max(abs(onward.imag), 1e-12), RUN_OUT)
    return end + heading * half_gap * (slant + 0.5)
