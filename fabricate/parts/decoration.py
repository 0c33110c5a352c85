"""Decoration as straight segments by layer: never doubled, and never on a piece's outline."""

import numpy as np
import shapely

from fabricate.arrays import Points
from fabricate.geometry import GRID, Shape, lines, offset, segments_of
from fabricate.tiling.family import Prototile

Strokes = dict[str, Points]  # layer -> (n, 2) segments

SHORTEST = 1e-3  # mm
# Where two decorations share a line, the earlier has it.
_OF_THE_TILE = ("center_triangles", "kites", "center_lines")


def tile_strokes(prototile: Prototile, edge: float, decoration: tuple[str, ...], hand: int) -> Strokes:
    """About the tile's center, and including what lies on its outline."""
    layers = (prototile.strokes(name, hand) for name in _OF_THE_TILE if name in decoration)
    return {layer: segments * edge for each in layers for layer, segments in each.items()}


def gathered(several: list[Strokes]) -> Strokes:
    layers = dict.fromkeys(layer for each in several for layer in each)
    return {layer: np.concatenate([each[layer] for each in several if layer in each]) for layer in layers}


def strokes_within(all_strokes: Strokes, outline: Shape) -> Strokes:
    """Each segment once, on the first layer that has it, and cut to the inside of the outline."""
    if not all_strokes:
        return {}
    segments = np.concatenate(list(all_strokes.values()))
    layer = np.repeat(np.arange(len(all_strokes)), [len(each) for each in all_strokes.values()])
    middles = segments.mean(axis=1)
    is_first = (np.abs(middles[:, None] - middles) < 10 * GRID).argmax(axis=1) == np.arange(len(middles))
    cut = {name: clipped(segments[is_first & (layer == index)], outline) for index, name in enumerate(all_strokes)}
    return {name: kept for name, kept in cut.items() if len(kept)}


def clipped(segments: Points, outline: Shape) -> Points:
    """The parts of segments that are inside the outline, and not on it."""
    bits, source = shapely.get_parts(
        shapely.intersection(lines(segments), offset(outline, -20 * GRID)), return_index=True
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
    # The seam between 180° and 0° is put where no tiling has a line.
    angle = (np.angle(heading) + 0.123456) % np.pi - 0.123456
    family = _clusters(angle, np.zeros(len(angle), dtype=int), 1e-3)
    weights = np.abs(heading) ** 2
    local = segments * np.exp(-1j * np.bincount(family, angle * weights) / np.bincount(family, weights))[family, None]
    forward = local[:, 0].real < local[:, 1].real
    segments, local = (np.where(forward[:, None], each, each[:, ::-1]) for each in (segments, local))
    line = _clusters(local.imag.mean(axis=1), family, SHORTEST)
    order = np.lexsort((local[:, 0].real, line))
    segments, local, line = segments[order], local[order], line[order]
    starts = np.flatnonzero(np.r_[True, (line[1:] != line[:-1]) | (local[1:, 0].real > local[:-1, 1].real + SHORTEST)])
    return np.stack([segments[starts, 0], segments[np.r_[starts[1:], len(line)] - 1, 1]], axis=1)


def _clusters(values: Points, group: Points, tolerance: float) -> Points:
    """A number for each run of values, within one group, that lie closer than the tolerance."""
    order = np.lexsort((values, group))
    cluster = np.empty(len(values), dtype=int)
    cluster[order] = np.cumsum(np.r_[False, (np.diff(values[order]) > tolerance) | (np.diff(group[order]) != 0)])
    return cluster
