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


def inside_out(plain: list[Paths], others: list[Paths]) -> Paths:
    """Loops that surround nothing, by shortest travel. Then the others, smallest first: a loop frees all within it."""
    by_size = sorted(others, key=lambda loop: round(polygon(loop.points).area, TIE_DIGITS))
    return Paths.chain([Paths.chain(plain).with_little_travel(), *by_size])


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
        return {"CUT": inside_out(plain, others), "OUTLINE": inside_out([], rim)}
    # No web is left standing between neighbors' cuts, so a ring of finished pieces would free all within it.
    rank = finishing_rank(with_voids(assembly.network.subset(faces)), assembly.row_height)
    in_safe_order = Paths.chain(plain).take(np.argsort(rank[np.searchsorted(faces, plain_faces)]))
    return {"CUT": Paths.chain([in_safe_order, inside_out([], others)]), "OUTLINE": inside_out([], rim)}
