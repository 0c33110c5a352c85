"""Decoration as straight segments by layer: never doubled, and never on a piece's outline."""

import numpy as np
import shapely

from fabricate.arrays import Floats, Ints, Points
from fabricate.geometry import GRID, Polygonal, lines, offset, segments_of
from fabricate.tiling.family import Prototile

Strokes = dict[str, Points]  # layer -> (n, 2) segments

SHORTEST = 1e-3  # mm
_SAME_MIDDLE = 10 * GRID
_OFF_THE_OUTLINE = 20 * GRID
_SAME_DIRECTION = 1e-3  # radians
_SEAM = 0.123456  # radians: directions wrap around just below 0, where a tiling hardly ever has a line
# Where two decorations share a line, the earlier has it.
_OF_THE_TILE = ("center_triangles", "kites", "center_lines")


def tile_strokes(prototile: Prototile, edge: float, decoration: tuple[str, ...], hand: int) -> Strokes:
    """About the tile's center, and including what lies on its outline."""
    layers = (prototile.strokes(name, hand) for name in _OF_THE_TILE if name in decoration)
    strokes = {layer: segments * edge for each in layers for layer, segments in each.items()}
    if prototile.single_tile == prototile:
        return strokes
    # A metatile's joints come first, so that they have any line that a decoration shares with them.
    # Its own sides are among them, for where it is merged with another.
    ring = prototile.ring(hand)
    sides = np.stack([ring, np.roll(ring, -1)], axis=1)
    joints = np.concatenate([prototile.inner_joints(hand), sides[sides[:, 0] != sides[:, 1]]])
    return {"JOINTS": joints * edge} | strokes


def gathered(several: list[Strokes]) -> Strokes:
    layers = dict.fromkeys(layer for each in several for layer in each)
    return {layer: np.concatenate([each[layer] for each in several if layer in each]) for layer in layers}


def joined_within(all_strokes: Strokes, outline: Polygonal) -> Strokes:
    """Each segment once, on the first layer that has it, cut to the inside of the outline, and joined."""
    if not all_strokes:
        return {}
    segments = np.concatenate(list(all_strokes.values()))
    layer = np.repeat(np.arange(len(all_strokes)), [len(each) for each in all_strokes.values()])
    middles = segments.mean(axis=1)
    is_first = (np.abs(middles[:, None] - middles) < _SAME_MIDDLE).argmax(axis=1) == np.arange(len(middles))
    cut = {name: clipped(segments[is_first & (layer == index)], outline) for index, name in enumerate(all_strokes)}
    return {name: joined(kept) for name, kept in cut.items() if len(kept)}


def clipped(segments: Points, outline: Polygonal) -> Points:
    """The parts of segments that are inside the outline, and not on it."""
    bits, source = shapely.get_parts(
        shapely.intersection(lines(segments), offset(outline, -_OFF_THE_OUTLINE)), return_index=True
    )
    long_enough = shapely.length(bits) > SHORTEST
    ends, original = segments_of(bits[long_enough]), segments[source[long_enough]]
    # An end that only stopped short of the outline goes back to where it was.
    for own in original.T:
        ends = np.where(np.abs(ends - own[:, None]) < SHORTEST / 4, own[:, None], ends)
    return ends


def joined(segments: Points) -> Points:
    """Segments that continue each other in a straight line, as one."""
    if not len(segments):
        return segments
    heading = segments[:, 1] - segments[:, 0]
    angle = (np.angle(heading) + _SEAM) % np.pi - _SEAM
    direction = _clusters(angle, np.zeros(len(angle), dtype=int), _SAME_DIRECTION)

    # Each segment is turned to run along x, by the mean angle of its direction. Long ones know that best.
    weights = np.abs(heading) ** 2
    mean_angle = np.bincount(direction, angle * weights) / np.bincount(direction, weights)
    level = segments * np.exp(-1j * mean_angle)[direction, None]
    forward = level[:, 0].real < level[:, 1].real
    segments, level = (np.where(forward[:, None], each, each[:, ::-1]) for each in (segments, level))

    # Along each line, a new stroke begins after every break.
    line = _clusters(level.imag.mean(axis=1), direction, SHORTEST)
    order = np.lexsort((level[:, 0].real, line))
    segments, level, line = segments[order], level[order], line[order]
    breaks = np.flatnonzero((line[1:] != line[:-1]) | (level[1:, 0].real > level[:-1, 1].real + SHORTEST))
    firsts, lasts = np.append(0, breaks + 1), np.append(breaks, len(line) - 1)
    return np.stack([segments[firsts, 0], segments[lasts, 1]], axis=1)


def _clusters(values: Floats, group: Ints, tolerance: float) -> Ints:
    """A number for each run of values, within one group, that lie closer than the tolerance."""
    order = np.lexsort((values, group))
    cluster = np.empty(len(values), dtype=int)
    cluster[order] = np.cumsum(np.r_[False, (np.diff(values[order]) > tolerance) | (np.diff(group[order]) != 0)])
    return cluster
