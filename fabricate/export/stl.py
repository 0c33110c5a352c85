"""A body as binary STL."""

from pathlib import Path

import numpy as np
from trimesh import Trimesh
from trimesh.exchange.stl import export_stl

from fabricate.solids.body import Body


def write_stl(path: Path, body: Body) -> None:
    # Rounded first, so that the normals are those of the corners as they are saved.
    path.write_bytes(export_stl(Trimesh(body.vertices.astype(np.float32), body.triangles, process=False)))
