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
    """Those of the lines that cross an area, cut to it."""
    shapely.prepare(area)
    x0, y0, x1, y1 = area.bounds
    within = {}
    for layer, ends in all_lines.items():
        x, y = ends.real, ends.imag
        near = ends[(x.max(axis=1) > x0) & (x.min(axis=1) < x1) & (y.max(axis=1) > y0) & (y.min(axis=1) < y1)]
        if len(near):
            drawn = lines(near)
            is_whole = shapely.contains_properly(area, drawn)
            crossing = near[shapely.intersects(area, drawn) & ~is_whole]
            within[layer] = np.concatenate([near[is_whole], clipped(crossing, area) if len(crossing) else crossing])
    return {layer: ends for layer, ends in within.items() if len(ends)}


def grid_layers(assembly: Assembly, decoration: tuple[str, ...]) -> Strokes:
    """The lines that belong to the whole tiling, and so differ from piece to piece."""
    layers = {}
    if "grid_lines" in decoration:
        layers = {f"GRID_{color.upper()}": ends for color, ends in assembly.site.grid_lines().items()}
    if "metatiles" in decoration:
        layers["METATILES"] = assembly.metatile_borders
    return layers


def in_place_engraving(assembly: Assembly, faces: Ints, decoration: tuple[str, ...]) -> dict[str, Paths]:
    pieces = faces[faces < assembly.piece_count]
    if not len(pieces) or not (decoration or any(part.strokes for part in assembly.parts)):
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
