"""Closed paths, one for each outline: on sheets, and in place where the gap is wider than the kerf."""

import numpy as np
import shapely

from fabricate.arrays import TIE_DIGITS, Ints
from fabricate.geometry import GRID, dots, line, offset, polygon, rings_of
from fabricate.laser.drawing import Paths
from fabricate.laser.finishing import finishing_rank
from fabricate.laser.voids import with_voids
from fabricate.parts.assembly import Assembly

_CLEAR_OF_RIM = 20 * GRID  # a loop this far within the region does not run along its edge


def smallest_first(loops: list[Paths]) -> Paths:
    """The order for loops that may surround others: a loop frees all within it."""
    return Paths.chain(sorted(loops, key=lambda loop: round(polygon(loop.points).area, TIE_DIGITS)))


def own_cuts(assembly: Assembly, faces: Ints, kerf: float) -> dict[str, Paths]:
    plain: list[Paths] = []  # pieces without holes
    plain_faces: list[int] = []
    others: list[Paths] = []
    pockets: list[Paths] = []  # of the frame
    rim: list[Paths] = []
    interior = offset(assembly.site.region, -_CLEAR_OF_RIM)
    shapely.prepare(interior)
    for part, own in assembly.by_part(faces):
        rings = rings_of(part.tool_path(kerf))
        for ring in rings:
            loops = assembly.placed(np.append(ring, ring[0]), own)
            if part.is_piece and len(rings) == 1:
                plain.append(Paths.rows(loops))
                plain_faces += own.tolist()
            elif part.is_piece:
                others += [Paths.of([loop]) for loop in loops]
            elif interior.contains_properly(line(loops[0])):
                pockets.append(Paths.rows(loops))
            else:
                rim.append(Paths.rows(loops))
    # A pocket around one of the region's holes must wait for that hole.
    on_rim = dots(Paths.chain(rim).starts)
    for pocket in pockets:
        if shapely.contains(polygon(pocket.points), on_rim).any():
            rim.append(pocket)
        else:
            others.append(pocket)
    if assembly.gap > 2 * kerf:
        plain_in_order = Paths.chain(plain).with_little_travel()
    else:
        # No web is left standing between neighbors' cuts, so a ring of finished pieces would free all within it.
        rank = finishing_rank(with_voids(assembly.network.subset(faces)), assembly.row_height)
        plain_in_order = Paths.chain(plain).take(np.argsort(rank[np.searchsorted(faces, plain_faces)]))
    return {"CUT": Paths.chain([plain_in_order, smallest_first(others)]), "OUTLINE": smallest_first(rim)}
