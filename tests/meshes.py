"""Meshes, read back from their files."""

import numpy as np
import pytest
import shapely
import trimesh
from manifold3d import Manifold, Mesh


def sound_mesh(path):
    mesh = trimesh.load_mesh(path)
    assert mesh.is_watertight
    assert mesh.is_winding_consistent
    assert mesh.volume > 0
    assert mesh.area_faces.min() > 1e-10
    return mesh


def solid(mesh):
    return Manifold(Mesh(mesh.vertices.astype(np.float32), mesh.faces.astype(np.uint32)))


def section(mesh, height):
    """The cut at a height."""
    area = shapely.Polygon()
    for ring in solid(mesh).slice(height).to_polygons():
        area = area.symmetric_difference(shapely.make_valid(shapely.Polygon(ring)).buffer(0))
    return area


def strict_model(path):
    """A 3MF as lib3mf reads it in strict mode, which raises on any fault."""
    model = pytest.importorskip("lib3mf", reason="lib3mf has no wheel for this machine").get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    return model


def each(iterator, getter="GetCurrent"):
    found = []
    while iterator.MoveNext():
        found.append(getattr(iterator, getter)())
    return found


def triangles_at_edges(path):
    """The numbers of triangles that meet at the edges of an STL, with corners known by their exact place."""
    corners = np.fromfile(path, np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")]), offset=84)
    _, index = np.unique(corners["corners"].reshape(-1, 3) + 0.0, axis=0, return_inverse=True)
    triangles = index.reshape(-1, 3)
    edges = np.sort(np.stack([triangles, np.roll(triangles, 1, axis=1)], axis=-1).reshape(-1, 2))
    return set(np.unique(edges, axis=0, return_counts=True)[1].tolist())
