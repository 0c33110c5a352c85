"""The outlines in a DXF drawing."""

import codecs
import io
import logging
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from math import atan, radians
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import path as ezpath
from ezdxf import recover
from ezdxf.math import Matrix44, Vec3, fit_points_to_cad_cv

from fabricate.arrays import Points
from fabricate.job.faults import Fault, quoted, suggestion
from fabricate.regions.curves import MAX_CURVES, MAX_NESTING, Curve, Sketch, arc_points, sampled, transformed

# $INSUNITS, in millimeters.
_UNITS = {1: 25.4, 2: 304.8, 4: 1, 5: 10, 6: 1000, 7: 1e6, 8: 25.4e-6, 9: 0.0254, 10: 914.4, 13: 1e-3, 14: 100}
_UNITS |= {21: 1_200_000 / 3937, 22: 100_000 / 3937}  # US survey feet and inches
_OUTLINES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_UNREAD = {"REGION", "SOLID", "3DFACE", "3DSOLID", "MPOLYGON", "MESH"}
_WRAP = 16  # fit points; the pull of a spline's end has died away after this many
_SPLINE_FRAME = 16  # flag of a polyline's vertex that only steers a fitted curve

# What ezdxf mends or passes over while loading is no concern of the user's.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(path: Path, layers: Sequence[str], element: str | None) -> Sketch:
    document = _document(path)
    _count(document.modelspace(), {}, 0)
    # A frozen layer hides all of a block that is inserted on it. What is asked for by name is read even so.
    frozen = {_folded(each.dxf.name) for each in document.layers if each.is_frozen()} - set(map(_folded, layers))
    found = list(_placed(document.modelspace(), Matrix44(), "0", (), frozen))
    if layers:
        names = sorted({ezdxf.decode_dxf_unicode(own) for _, _, own, _ in found})
        for layer in layers:
            if _folded(layer) not in map(_folded, names):
                cause = f"the drawing has no outline on layer {quoted(layer)}"
                raise Fault("region.layer", f"{cause}; {suggestion(layer, names)}")
        found = [each for each in found if _folded(each[2]) in map(_folded, layers)]
    else:
        hidden = {"defpoints", *(_folded(each.dxf.name) for each in document.layers if each.is_off())}
        found = [each for each in found if _folded(each[2]) not in hidden]
    if element:
        names = sorted({name for *_, own in found for name in own})
        found = [each for each in found if _folded(element) in map(_folded, each[3])]
        if not found:
            raise Fault("region.element", f"no handle or block is {quoted(element)}; {suggestion(element, names)}")
    unread = " and ".join(sorted(_UNREAD.intersection(each[0].dxftype() for each in found)))
    found = [each for each in found if each[0].dxftype() not in _UNREAD]
    # A hatch repeats the outline that it fills, so it counts only where there is nothing else.
    found = [each for each in found if each[0].dxftype() != "HATCH"] or found
    curves = [
        partial(_transformed, curve, matrix) for entity, matrix, _, _ in found for curve in _entity_curves(entity)
    ]
    # R12 has no units; ezdxf fills in a default.
    unit = _UNITS.get(document.header.get("$INSUNITS", 0)) if document.loaded_dxfversion != "AC1009" else None
    doubt = f"the {unread} entities are passed over; if one is an outline or a hole, explode it into lines and arcs"
    return Sketch(list(curves), unit, doubt=doubt if unread else None)


def _folded(name: str) -> str:
    return str(ezdxf.decode_dxf_unicode(name)).casefold()


def _document(path: Path) -> Any:
    """After a text editor, a file may be UTF-16, or have spaces after names, which ezdxf would take for other names."""
    data = tidy = path.read_bytes()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        tidy = data.decode("utf-16").encode("ascii", "dxfreplace")
    if not data.startswith(b"AutoCAD Binary DXF"):
        tidy = re.sub(rb"(?<=\w)[ \t]+(?=\r?\n)", b"", tidy)
    if tidy == data:
        with suppress(OSError, ezdxf.DXFError):
            return ezdxf.readfile(path)
    return recover.read(io.BytesIO(tidy))[0]


def _count(entities: Iterable[Any], known: dict[str, int], depth: int) -> int:
    """Refuse blocks that expand without bound, before expanding any."""
    total = 0
    for entity in entities:
        total += 1
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if depth > MAX_NESTING:
                raise Fault("region.path", f"blocks are nested over {MAX_NESTING} deep, or in a cycle; explode them")
            if block.name not in known:
                known[block.name] = _count(block, known, depth + 1)
            total += max(entity.mcount, 1) * (known[block.name] + 1)
        if total > MAX_CURVES:
            raise Fault("region.path", f"the drawing expands to over {MAX_CURVES:,} entities; save the outline alone")
    return total


def _placed(
    entities: Iterable[Any], matrix: Matrix44, inherited: str, names: tuple[str, ...], frozen: set[str]
) -> Iterator[tuple[Any, Matrix44, str, tuple[str, ...]]]:
    """Each outline entity with its transform, its layer, and the names by which it can be picked."""
    for entity in entities:
        kind = entity.dxftype()
        if kind not in {*_OUTLINES, *_UNREAD, "HATCH", "INSERT"} or entity.dxf.invisible:
            continue
        layer = inherited if entity.dxf.layer == "0" else entity.dxf.layer
        if _folded(layer) in frozen:
            continue
        own = (*names, entity.dxf.handle or "")
        if kind != "INSERT":
            yield entity, matrix, layer, own
        elif (block := entity.block()) is not None:
            for insert in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield from _placed(block, insert.matrix44() @ matrix, layer, (*own, block.name), frozen)


def _transformed(curve: Curve, matrix: Matrix44, tolerance: float) -> Points:
    x, y, origin = (complex(*vector.vec2) for vector in (matrix.ux, matrix.uy, matrix.origin))
    return transformed(curve, x, y, origin, tolerance)


def _flat(vertices: Iterable[Any]) -> Points:
    return np.array([complex(vertex[0], vertex[1]) for vertex in vertices])


def _entity_curves(entity: Any) -> list[Curve]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind == "LINE":
        return [lambda tolerance: _flat([dxf.start, dxf.end])]
    if kind == "SPLINE" and entity.closed and not len(entity.control_points):
        return [partial(_closed_fit, _flat(entity.fit_points))]
    if kind in ("ELLIPSE", "SPLINE"):
        return [lambda tolerance: _flat(entity.flattening(tolerance, 16))]
    if kind == "HATCH":
        return [partial(_boundary_points, boundary) for boundary in ezpath.from_hatch(entity)]
    if kind == "POLYLINE" and not entity.is_2d_polyline:
        return [partial(_boundary_points, ezpath.make_path(entity))] if entity.is_3d_polyline else []

    # The rest lie in a plane of their own, which faces down after mirroring.
    plane = entity.ocs()
    upright = Matrix44.ucs(plane.to_wcs(Vec3(1, 0, 0)), plane.to_wcs(Vec3(0, 1, 0)), plane.to_wcs(Vec3(0, 0, 1)))
    curve: Curve
    if kind in ("ARC", "CIRCLE"):
        start, end = (dxf.start_angle, dxf.end_angle) if kind == "ARC" else (0, 360)
        sweep = (end - start) % 360 or (360 if end != start else 0)
        curve = partial(arc_points, complex(*dxf.center.vec2), abs(dxf.radius), radians(start), radians(sweep))
    elif kind == "LWPOLYLINE":
        curve = partial(_bulged, [(complex(x, y), bulge) for x, y, bulge in entity.get_points("xyb")], entity.closed)
    else:
        vertices = (vertex.dxf for vertex in entity.vertices if not vertex.dxf.flags & _SPLINE_FRAME)
        curve = partial(_bulged, [(complex(*each.location.vec2), each.bulge) for each in vertices], entity.is_closed)
    return [partial(_transformed, curve, upright)]


def _closed_fit(points: Points, tolerance: float) -> Points:
    """ezdxf fits open splines only, so the points are run through more than once, and one lap is taken."""
    points = points[points != np.roll(points, 1)]
    laps = np.pad(points, (_WRAP, _WRAP + 1), "wrap")
    spline = fit_points_to_cad_cv([(point.real, point.imag) for point in laps])
    along = np.append(0, np.cumsum(np.abs(np.diff(laps))))
    start, end = along[[_WRAP, _WRAP + len(points)]] / along[-1] * spline.max_t
    return sampled(lambda shares: _flat(spline.points(start + shares * (end - start))), tolerance)


def _boundary_points(boundary: Any, tolerance: float) -> Points:
    return _flat(boundary.flattening(tolerance))


def _bulged(vertices: list[tuple[complex, float]], closed: bool, tolerance: float) -> Points:
    """A bulge is the tangent of a quarter of the angle that the arc to the next vertex sweeps."""
    points = [start for start, _ in vertices[:1]]
    for (start, bulge), (end, _) in zip(vertices, vertices[1:] + (vertices[:1] if closed else []), strict=False):
        if abs(bulge) > 1e-9 and start != end:
            center = (start + end) / 2 + 1j * (end - start) * (1 - bulge**2) / (4 * bulge)
            spoke = start - center
            points.extend(arc_points(center, abs(spoke), float(np.angle(spoke)), 4 * atan(bulge), tolerance)[1:-1])
        points.append(end)
    return np.array(points, dtype=complex)
