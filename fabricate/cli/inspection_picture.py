"""The region over the lines of its drawing, as an SVG that holds numbers only."""

from pathlib import Path

import numpy as np

from fabricate.arrays import Points
from fabricate.geometry import rings_of
from fabricate.job.faults import JobError
from fabricate.regions.sketch import NamedBox
from fabricate.regions.survey import Survey

_SIZE = 900  # pixels, along the longer side
_MARGIN = 20
_START = '<svg xmlns="http://www.w3.org/2000/svg" class="fabricate-inspect"'


def write_picture(found: Survey, path: Path) -> None:
    """Replaces an earlier picture, but never another file, such as the drawing."""
    if path.suffix.lower() != ".svg":
        raise JobError([f"--picture: the picture is an SVG; give {str(path)!r} the ending .svg"])
    if path.exists():
        with path.open("rb") as existing:
            if existing.read(len(_START)) != _START.encode():
                raise JobError([f"--picture: {str(path)!r} exists, and is not such a picture; choose another name"])
    path.write_bytes(_picture(found).encode())


def _picture(found: Survey) -> str:
    lines = [stroke.points for stroke in found.strokes]
    rings = [] if found.area is None else rings_of(found.area)
    box = NamedBox.around(np.concatenate([found.box.corners, *lines]))
    scale = _SIZE / (max(box.width, box.height) or 1)
    width, height = (round(side * scale) + 2 * _MARGIN for side in (box.width, box.height))

    def subpath(points: Points) -> str:
        placed = (points - complex(box.x0, box.y1)).conj() * scale + complex(_MARGIN, _MARGIN)
        return "M" + " ".join(f"{point.real:.2f},{point.imag:.2f}" for point in placed.tolist())

    drawing = "".join(subpath(line) for line in lines)
    region = "".join(f"{subpath(ring)}Z" for ring in rings)
    return f"""{_START} width="{width}" height="{height}" viewBox="0 0 {width} {height}">
<rect width="{width}" height="{height}" fill="white"/>
<path id="drawing" d="{drawing}" fill="none" stroke="#555"/>
<path id="region" d="{region}" fill="#1c7ed6" fill-opacity="0.3" stroke="#1c7ed6" stroke-width="2"/>
</svg>
"""
