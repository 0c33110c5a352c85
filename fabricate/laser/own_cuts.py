"""Closed paths, one for each outline: on sheets, and in place where the gap is wider than the kerf."""

import numpy as np
import shapely

from fabricate.arrays import Ints, as_xy
from fabricate.geometry import GRID, lines, offset, polygons, rings_of
from fabricate.laser.drawing import Paths
from fabricate.parts.assembly import Assembly


def inside_out(plain: list[Paths], others: list[Paths]) -> Paths:
    """Loops that surround nothing, by shortest travel. Then the others, smallest first: a loop frees all within it."""
    by_size = sorted(others, key=lambda loop: round(polygons(loop.points).area, 5))
    return Paths.chain([Paths.chain(plain).with_little_travel(), *by_size])


def own_cuts(assembly: Assembly, faces: Ints, kerf: float) -> dict[str, Paths]:
    plain, others, pockets, rim = (list[Paths]() for _ in range(4))
    interior = offset(assembly.site.region, -20 * GRID)
    shapely.prepare(interior)
    for part, own in assembly.by_part(faces):
        rings = rings_of(part.tool_path(kerf))
        for ring in rings:
            loops = assembly.placed(np.append(ring, ring[0]), own)
            if part.is_piece and len(rings) == 1:
                plain.append(Paths.rows(loops))
            elif part.is_piece:
                others += [Paths.of([loop]) for loop in loops]
            else:
                (pockets if shapely.contains_properly(interior, lines(loops[0])) else rim).append(Paths.rows(loops))
    # A pocket around one of the region's holes must wait for that hole.
    spots = shapely.points(as_xy(Paths.chain(rim).starts))
    waits = [bool(shapely.contains(polygons(pocket.points), spots).any()) for pocket in pockets]
    for pocket, late in zip(pockets, waits, strict=True):
        (rim if late else others).append(pocket)
    return {"CUT": inside_out(plain, others), "OUTLINE": inside_out([], rim)}
