"""What tools should make, worked out from tiles.csv, and what they do make, read from their files."""

import numpy as np
import shapely
from manifold3d import Manifold
from shapely import affinity

from tests.made import rectangle
from tests.meshes import solid, sound_mesh

GAP = 2
JOB = {"scale": {"width": 60}, "gap": GAP, "region": rectangle(200, 160), "exports": ["stl", "tiles", "bom"]}
TILINGS = {
    "hat": {},
    "mirrored-turtle": {"variant": "turtle", "parameters": {"mirror": True}},
    "waved-spectre": {"variant": {"name": "spectre", "curve": "wave"}},
    "clusters": {"pieces": "metatiles", "scale": {"width": 30}},
    "rounded": {"rounding": 2},
}


def finished_outlines(made):
    """By part: a whole tile of the tiling, moved back to its origin, less half the gap, and rounded."""
    radius = made.manifest["job"].get("rounding", 0)
    outlines = {}
    for row, piece in zip(made.tiles, made.pieces, strict=True):
        at_origin = affinity.translate(piece, -float(row["x"]), -float(row["y"]))
        nominal = affinity.rotate(at_origin, -float(row["angle"]), (0, 0))
        sharp = nominal.buffer(-GAP / 2, join_style="mitre")
        outlines[row["part"]] = sharp.buffer(-radius).buffer(2 * radius).buffer(-radius)
    return outlines


def scaled(shape, factor):
    return affinity.scale(shape, factor, factor, origin=(0, 0))


def printed(made, name):
    return sound_mesh(made.folder / f"stl/{name}.stl")


def in_use(mesh):
    """Turned over as a hand would do it, and set down on z = 0."""
    turned = mesh.copy()
    turned.vertices = mesh.vertices * [-1, 1, -1] + [0, 0, mesh.bounds[1, 2]]
    return turned


def opening(cut):
    return max((shapely.Polygon(hole) for ring in shapely.get_parts(cut) for hole in ring.interiors), key=shapely.area)


def mismatch(one, other):
    """The mean distance between two outlines."""
    return shapely.symmetric_difference(one, other).area / one.length


def overhang(mesh):
    """The area that faces down, off the bed."""
    faces_down = mesh.face_normals[:, 2] < -1e-3
    return mesh.area_faces[faces_down & (mesh.triangles[..., 2].max(axis=1) > 1e-4)].sum()


def filling(mesh, open_side):
    """What fills a mold to its rim, given a point of the (x, y) within it."""
    low, high = mesh.bounds
    box = Manifold.cube(high - low - [0, 0, 0.002]).translate(low + np.array([0, 0, 0.001]))
    just_within = [[*open_side, high[2] - 0.01]]
    (cast,) = [each for each in (box - solid(mesh)).decompose() if each.winding_number(np.array(just_within))[0]]
    return cast


def lifts_out(cast, mesh):
    return all((cast.translate((0, 0, lift)) ^ solid(mesh)).volume() < 0.01 for lift in (0.05, 0.3, 1, 3, 6))
