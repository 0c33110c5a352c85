"""Shaded pictures of STL files, drawn with a depth buffer so that they need no graphics card."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import trimesh
from PIL import Image, ImageColor

_LIGHT = np.array([-0.5, 0.3, 0.81])
_SUPERSAMPLING = 2


def triangles_of(
    path: Path, shift: Sequence[float] = (0, 0, 0), degrees: float = 0, turned_over: bool = False
) -> np.ndarray:
    mesh = trimesh.load_mesh(path)
    mesh.apply_transform(trimesh.transformations.euler_matrix(np.pi * turned_over, 0, np.radians(degrees)))
    return np.array(mesh.triangles) + shift


def render(bodies: Sequence[tuple[np.ndarray, str]], width: int, tilt: float = 40) -> Image.Image:
    """Each body is (n, 3, 3) triangles and a color."""
    view = trimesh.transformations.euler_matrix(np.radians(-tilt), 0, 0)[:3, :3]
    triangles = np.concatenate([body for body, _ in bodies])
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    light = 0.45 + 0.62 * (normals @ _LIGHT / np.linalg.norm(normals, axis=1)).clip(0)
    # Deeper faces are darker, as they are in soft light.
    heights = np.concatenate([body[..., 2].mean(axis=1) / body[..., 2].max() for body, _ in bodies])
    light *= 0.55 + 0.45 * heights**3
    colors = np.concatenate([np.tile(ImageColor.getrgb(color), (len(body), 1)) for body, color in bodies])
    seen = triangles @ view.T
    seen -= seen.min(axis=(0, 1))
    size = width * _SUPERSAMPLING
    seen = seen * (0.94 * size / seen[..., 0].max()) + 0.03 * size
    shape = int(seen[..., 1].max() + 0.03 * size), size
    image, depth = np.full((*shape, 3), 255.0), np.zeros(shape)
    facing = (normals @ view.T)[:, 2] > 1e-9
    for corners, color in zip(seen[facing], (colors * light[:, None])[facing], strict=True):
        (x0, y0), (x1, y1) = corners[:, :2].min(axis=0).astype(int), corners[:, :2].max(axis=0).astype(int) + 1
        y, x = np.mgrid[y0:y1, x0:x1]
        shares = np.stack([x, y, np.ones_like(x)], axis=-1) @ np.linalg.pinv(
            np.column_stack([corners[:, :2], np.ones(3)])
        )
        z = shares @ corners[:, 2]
        nearer = (shares >= -1e-9).all(axis=-1) & (z > depth[y0:y1, x0:x1])
        depth[y0:y1, x0:x1][nearer], image[y0:y1, x0:x1][nearer] = z[nearer], color
    return Image.fromarray(image[::-1].clip(0, 255).astype(np.uint8)).reduce(_SUPERSAMPLING)
