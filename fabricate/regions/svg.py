"""The outlines in an SVG drawing."""

import io
import re
from functools import partial
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, tostring

import numpy as np
import svgelements
from defusedxml import DefusedXmlException, ElementTree

from fabricate.arrays import Points, as_points
from fabricate.job.faults import Fault, quoted, suggestion
from fabricate.regions.curves import MAX_CURVES, MAX_NESTING, Curve, Sketch, sampled

PIXEL = 25.4 / 96
_UNITS = {"mm": 1.0, "cm": 10.0, "in": 25.4, "pt": 25.4 / 72, "pc": 25.4 / 6}
_SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_KEPT = {*_SHAPES, "svg", "g", "a", "switch", "defs", "symbol", "use", "style"}
_LAYER_NAMES = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id")


def read_svg(path: Path, layer: str | None, element: str | None) -> Sketch:
    try:
        root = ElementTree.fromstring(_decoded(path.read_bytes()))
    except DefusedXmlException:
        cause = "the drawing declares XML entities, which are never expanded"
        raise Fault("region.path", f"{cause}; save it as plain SVG") from None
    if _tag(root) != "svg":
        raise ValueError("its root element is not <svg>")
    _count(root, {each.get("id"): each for each in root.iter()}, {}, 0)
    _prune(root)
    picks = {"layer": (layer, _LAYER_NAMES), "element": (element, ("id",))}
    marks = [_mark(root, key, name, attributes) for key, (name, attributes) in picks.items() if name]
    unit, y_scale, origin = _take_viewport(root)

    curves: list[Curve] = []
    for shape in svgelements.SVG.parse(io.BytesIO(tostring(root)), reify=False, on_error="raise").elements():
        values = shape.values or {}
        shown = values.get("visibility") not in ("hidden", "collapse") and all(mark in values for mark in marks)
        if isinstance(shape, svgelements.Shape) and shown:
            runs: list[list[Any]] = [[]]
            for segment in shape.segments(transformed=False):
                if not isinstance(segment, svgelements.Move):
                    runs[-1].append(segment)
                if isinstance(segment, svgelements.Move | svgelements.Close):
                    runs.append([])
            curves += [partial(_run_points, run, shape.transform, origin) for run in runs if run]
    return Sketch(curves, unit, -y_scale)


def _decoded(data: bytes) -> bytes | str:
    """The XML parser knows no East Asian encodings, so a declared one is decoded here."""
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return data.decode(declared[1].decode(), "replace") if declared else data


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _count(element: Element, by_id: dict[str | None, Element], known: dict[Element, int], depth: int) -> int:
    """Refuse references that expand without bound, before expanding any."""
    if depth > MAX_NESTING:
        raise Fault("region.path", f"elements are nested over {MAX_NESTING} deep, or refer to themselves; ungroup them")
    if element not in known:
        targets = [value[1:] for name, value in element.items() if name.endswith("href") and _tag(element) == "use"]
        children = [*element, *(by_id[target] for target in targets if target in by_id)]
        known[element] = 1 + sum(_count(child, by_id, known, depth + 1) for child in children)
    if known[element] > MAX_CURVES:
        raise Fault("region.path", f"the drawing expands to over {MAX_CURVES:,} elements; save the outline alone")
    return known[element]


def _prune(parent: Element) -> None:
    """Leave only shapes and what holds them: no text, images, markers or masks."""
    parent[:] = [child for child in parent if _tag(child) in _KEPT]
    parent.attrib.pop("clip-path", None)
    for index, child in enumerate(parent):
        _prune(child)
        if _tag(child) == "symbol":  # drawn only where it is used
            child.tag = child.tag.replace("symbol", "svg" if child.get("viewBox") else "g")
            parent[index] = Element("defs")
            parent[index].append(child)


def _mark(root: Element, key: str, name: str, attributes: tuple[str, ...]) -> str:
    """Give the picked elements an attribute, which svgelements hands down to all that they hold."""
    kinds = {"g"} if key == "layer" else _KEPT
    named = [(each.attrib[own], each) for each in root.iter() for own in attributes if own in each.attrib]
    named = [(own, each) for own, each in named if _tag(each) in kinds]
    picked = [each for own, each in named if own == name] or [
        each for own, each in named if own.lower() == name.lower()
    ]
    if not picked:
        cure = suggestion(name, [own for own, _ in named]) if named else "it has none, so remove this key"
        raise Fault(f"region.{key}", f"the drawing has no {key} {quoted(name)}; {cure}")
    for each in picked:
        each.set(f"picked-{key}", "yes")
        # What is asked for by name is read even if it is hidden.
        each.attrib.pop("display", None)
        each.set("style", re.sub(r"display\s*:\s*none", "", each.get("style", "")))
    return f"picked-{key}"


def _take_viewport(root: Element) -> tuple[float | None, float, complex]:
    """Millimeters in a user unit, the stretch of y, and the viewBox's corner. The root is left unscaled."""
    sizes = [re.fullmatch(r"\s*([\d.eE+-]+)\s*(mm|cm|in|pt|pc)\s*", root.get(side, "")) for side in ("width", "height")]
    millimeters = [float(size[1]) * _UNITS[size[2]] if size else None for size in sizes]
    box = [float(number) for number in root.get("viewBox", "").replace(",", " ").split()]
    if len(box) != 4:
        return PIXEL if any(millimeters) else None, 1, 0
    root.set("width", repr(box[2]))
    root.set("height", repr(box[3]))
    scales = [size / extent for size, extent in zip(millimeters, box[2:], strict=True) if size]
    if len(scales) == 2 and root.get("preserveAspectRatio", "").strip() == "none":
        return scales[0], scales[1] / scales[0], complex(*box[:2])
    fitting = max if "slice" in root.get("preserveAspectRatio", "") else min
    return fitting(scales) if scales else None, 1, complex(*box[:2])


def _run_points(segments: list[Any], matrix: Any, origin: complex, tolerance: float) -> Points:
    x, y = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d)
    tolerance /= max(abs(x), abs(y)) or 1
    pieces = [np.array([complex(segments[0].start)])]
    for segment in segments:
        if isinstance(segment, svgelements.Linear):
            pieces.append(np.array([complex(segment.end)]))
        else:
            pieces.append(sampled(partial(_points_at, segment), tolerance)[1:])
    points = np.concatenate(pieces)
    placed: Points = origin + complex(matrix.e, matrix.f) + points.real * x + points.imag * y
    return placed


def _points_at(segment: Any, positions: Any) -> Points:
    return as_points(np.array(segment.npoint(positions), dtype=float))
