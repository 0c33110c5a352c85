"""What is engraved, joined into long strokes."""

import numpy as np
import shapely

from fabricate.arrays import Ints, Points, offsets_of
from fabricate.geometry import Polygonal, lines, points_of
from fabricate.laser.drawing import Paths
from fabricate.laser.labels import labels_in_circles
from fabricate.parts.assembly import Assembly
from fabricate.parts.decoration import Strokes, clipped

_SAME_POINT = 1e-4  # mm
_OFF_LATTICE = 0.2137 + 0.2137j  # an odd shift, which keeps lattice points away from where rounding could go either way


def chained(segments: Points) -> Paths:
    """Segments as polylines, wherever just two of them meet."""
    if not len(segments):
        return Paths.of([])
    keys = np.round(segments.ravel() / _SAME_POINT + _OFF_LATTICE)
    _, first, same = np.unique(keys, return_index=True, return_inverse=True)
    snapped = segments.ravel()[first][same].reshape(-1, 2)
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines(snapped))))
    return Paths(points_of(merged), offsets_of(shapely.get_num_coordinates(merged)))


def grid_strokes(all_lines: Strokes, area: Polygonal) -> Strokes:
    """The grid lines that cross an area, cut to it."""
    shapely.prepare(area)
    crossing = {layer: ends[shapely.intersects(area, lines(ends))] for layer, ends in all_lines.items() if len(ends)}
    return {layer: clipped(ends, area) for layer, ends in crossing.items() if len(ends)}


def grid_layers(assembly: Assembly, decoration: tuple[str, ...]) -> Strokes:
    if "grid_lines" not in decoration:
        return {}
    return {f"GRID_{color.upper()}": ends for color, ends in assembly.site.grid_lines().items()}


def in_place_engraving(assembly: Assembly, faces: Ints, decoration: tuple[str, ...]) -> dict[str, Paths]:
    pieces = faces[faces < assembly.piece_count]
    if not decoration or not len(pieces):
        return {}
    strokes = assembly.placed_strokes(pieces)
    if all_lines := grid_layers(assembly, decoration):
        strokes |= grid_strokes(all_lines, assembly.network.subset(pieces).covered_area())
    layers = {layer: chained(segments).with_little_travel() for layer, segments in strokes.items()}
    if "ids" in decoration:
        pieces = pieces[np.argsort(assembly.ids[pieces])]
        centers, radii = assembly.spots
        layers["LABELS"] = labels_in_circles(list(map(str, assembly.ids[pieces])), centers[pieces], radii[pieces])
    return layers
