"""The outlines in an SVG drawing."""

import io
import re
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np
import svgelements

from fabricate.arrays import Points, as_points
from fabricate.regions.curves import Curve, Sketch, sampled, transformed
from fabricate.regions.svg.document import mark, plain_tree, view_box

PIXEL = 25.4 / 96
_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}


def read_svg(path: Path, layers: Sequence[str], element: str | None) -> Sketch:
    root = plain_tree(path)
    marks = [
        mark(root, key, name) for key, names in (("layer", layers), ("element", [element])) for name in names if name
    ]
    unit, y_scale, origin = _take_viewport(root)

    curves: dict[bool, list[Curve]] = {True: [], False: []}  # by whether they are painted
    for shape in svgelements.SVG.parse(io.BytesIO(tostring(root)), reify=False, on_error="raise").elements():
        values = shape.values or {}
        shown = values.get("visibility") not in ("hidden", "collapse") and all(own in values for own in marks)
        if isinstance(shape, svgelements.Shape) and shown:
            runs: list[list[Any]] = [[]]
            for segment in shape.segments(transformed=False):
                if not isinstance(segment, svgelements.Move):
                    runs[-1].append(segment)
                if isinstance(segment, svgelements.Move | svgelements.Close):
                    runs.append([])
            curves[_is_painted(shape)] += [_placed_run(run, shape.transform, origin) for run in runs if run]
    # An unpainted shape is an artboard or a guide, unless there is nothing else.
    doubt = "invisible shapes are passed over; if one is an outline or a hole, give it a stroke"
    return Sketch(curves[True] or curves[False], unit, -y_scale, doubt if all(curves.values()) else None)


def _is_painted(shape: Any) -> bool:
    paints = (str(shape.values.get(paint, "none")).strip().lower() for paint in ("fill", "stroke"))
    return any(paint != "none" for paint in paints) and not re.fullmatch(r"0*\.?0+", shape.values.get("opacity", "1"))


def _take_viewport(root: Element) -> tuple[float | None, float, complex]:
    """Millimeters in a user unit, the stretch of y, and the viewBox's corner. The root is left unscaled."""
    sizes = [re.fullmatch(r"\s*([\d.eE+-]+)\s*(mm|cm|in|pt|pc)\s*", root.get(side, "")) for side in ("width", "height")]
    millimeters = [float(size[1]) * _UNITS[size[2]] if size else None for size in sizes]
    if not (box := view_box(root)):
        return PIXEL if any(millimeters) else None, 1, 0
    root.set("width", repr(box[2]))
    root.set("height", repr(box[3]))
    scales = [size / extent for size, extent in zip(millimeters, box[2:], strict=True) if size]
    if len(scales) == 2 and root.get("preserveAspectRatio", "").strip() == "none":
        return scales[0], scales[1] / scales[0], complex(*box[:2])
    fitting = max if "slice" in root.get("preserveAspectRatio", "") else min
    return fitting(scales) if scales else None, 1, complex(*box[:2])


def _placed_run(segments: list[Any], matrix: Any, origin: complex) -> Curve:
    x, y, shift = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d), complex(matrix.e, matrix.f)
    return partial(transformed, partial(_run_points, segments), x, y, origin + shift)


def _run_points(segments: list[Any], tolerance: float) -> Points:
    pieces = [np.array([complex(segments[0].start)])]
    for segment in segments:
        if isinstance(segment, svgelements.Linear):
            pieces.append(np.array([complex(segment.end)]))
        else:
            pieces.append(sampled(partial(_points_at, segment), tolerance)[1:])
    return np.concatenate(pieces)


def _points_at(segment: Any, positions: Any) -> Points:
    return as_points(np.array(segment.npoint(positions), dtype=float))
