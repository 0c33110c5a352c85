"""`shape: file`: a DXF or SVG drawing as an area of true size."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf, isclose
from pathlib import Path

import numpy as np

from fabricate.arrays import Points
from fabricate.geometry import Shape
from fabricate.job.faults import Fault
from fabricate.job.fields import MAX_LENGTH
from fabricate.job.measures import MILLIMETERS
from fabricate.job.sections.region import Region
from fabricate.regions.curves import Sketch
from fabricate.regions.loops import closed_loops, enclosed_area

MAX_BYTES = 50_000_000
_UNITS = {name: float(size) for name, size in MILLIMETERS.items()} | {"px": 25.4 / 96, "pt": 25.4 / 72}


def drawn_area(region: Region, path: Path, flatness: float, warnings: list[str]) -> Shape:
    with _reading(path):
        sketch = _sketch(path, region)
        rough = np.concatenate([np.zeros(0), *_polylines(sketch, inf)])
    if not len(rough) or not min(np.ptp(rough.real), np.ptp(rough.imag)) > 0:
        where = " in the XY plane of its model space" * (path.suffix.lower() == ".dxf")
        raise Fault("region.path", f"{path.name} holds no outline{where}; draw one with lines, arcs or curves")
    if sketch.doubt:
        warnings.append(f"region.path: in {path.name}, {sketch.doubt}")
    unit = _unit(region, sketch, float(np.ptp(rough.real)), warnings)
    if (extent := max(np.ptp(rough.real), np.ptp(rough.imag)) * unit) > MAX_LENGTH:
        raise Fault("region.path", f"the drawing is {extent / 1000:,.0f} m across; set region.units or region.width")
    with _reading(path):
        polylines = _polylines(sketch, flatness / unit / 2)
    if region.width:
        unit = region.width / np.ptp(np.concatenate(polylines).real)
    origin = complex(rough.real.min(), rough.imag.min())

    def to_millimeters(points: Points) -> Points:
        placed: Points = ((points - origin).real + 1j * sketch.y_scale * (points - origin).imag) * unit
        return placed

    def locate(point: complex) -> str:
        own = origin + complex(point.real, point.imag / sketch.y_scale) / unit
        return f"({round(own.real, 4) + 0:.12g}, {round(own.imag, 4) + 0:.12g}) in {path.name}"

    loops = closed_loops([to_millimeters(line) for line in polylines], region.tolerance, locate)
    if not loops:
        raise Fault("region.path", f"{path.name} is within region.tolerance of a point; check its units")
    return enclosed_area(loops, locate)


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (Fault, MemoryError):
        raise
    except Exception as error:  # on a damaged file, the parsers raise nearly anything
        cause = " ".join(str(error).replace(str(path), path.name).split())[:120] or "it is damaged"
        raise Fault("region.path", f"{path.name} cannot be read ({cause}); save it again as DXF or SVG") from None


def _sketch(path: Path, region: Region) -> Sketch:
    if path.stat().st_size > MAX_BYTES:
        raise Fault("region.path", f"{path.name} is over {MAX_BYTES // 10**6} MB; save the outline alone")
    # Each reader is loaded only for its own format.
    if path.suffix.lower() == ".dxf":
        from fabricate.regions.dxf.read import read_dxf

        return read_dxf(path, region.layer, region.element)
    if path.suffix.lower() == ".svg":
        from fabricate.regions.svg.read import read_svg

        return read_svg(path, region.layer, region.element)
    raise Fault("region.path", f"{path.name} is neither .dxf nor .svg; export it as one of those")


def _polylines(sketch: Sketch, tolerance: float) -> list[Points]:
    polylines = [points for curve in sketch.curves if len(points := curve(tolerance)) > 1]
    if not all(np.isfinite(points).all() for points in polylines):
        raise ValueError("a coordinate is not a finite number")
    return polylines


def _unit(region: Region, sketch: Sketch, width: float, warnings: list[str]) -> float:
    if region.width:
        return region.width / width
    if region.units:
        unit = _UNITS[region.units]
        if sketch.unit and not isclose(unit, sketch.unit, rel_tol=1e-6):
            own, asked = width * sketch.unit, width * unit
            warnings.append(f"region.units makes the drawing {asked:g} mm wide; by its own units it is {own:g} mm")
        return unit
    if sketch.unit is None:
        cause = f"the drawing does not give its units, and is {width:.6g} of them wide"
        raise Fault("region.path", f"{cause}; add region.units, or its true width as region.width")
    return sketch.unit
