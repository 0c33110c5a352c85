"""A drawing's true size."""

from math import isclose
from typing import NamedTuple

from fabricate.arrays import Points
from fabricate.job.measures import MILLIMETERS
from fabricate.regions.curves import Affine
from fabricate.regions.sketch import PIXEL, Sketch

UNITS = {name: float(MILLIMETERS[name]) for name in ("mm", "cm", "m", "in", "ft")} | {"px": PIXEL, "pt": 25.4 / 72}


class Calibration(NamedTuple):
    """From a drawing's coordinates to millimeters with y up, and back."""

    unit: float  # millimeters in one of the drawing's units
    origin: complex
    y_scale: float
    file_name: str

    def to_millimeters(self, points: Points) -> Points:
        return Affine(y=1j * self.y_scale).apply(points - self.origin) * self.unit

    def locate(self, point: complex) -> str:
        own = self.origin + complex(point.real, point.imag / self.y_scale) / self.unit
        x, y = (round(value, 4) + 0 for value in (own.real, own.imag))  # adding turns -0 into 0
        return f"({x:.12g}, {y:.12g}) in {self.file_name}"


def named_unit(name: str, sketch: Sketch) -> float:
    """Millimeters in a drawing's unit, under `region.units`. Pixels are the page's, where it is sized in them."""
    if name == "px" and sketch.pixels:
        return PIXEL * sketch.pixels
    return UNITS[name]


def stated_unit(name: str | None, sketch: Sketch, width: float, warnings: list[str]) -> float | None:
    """By `region.units`, or else by the drawing, which is `width` of its units wide."""
    if name is None:
        if sketch.unit and sketch.unit_doubt:
            warnings.append(f"region.units: {sketch.unit_doubt}")
        return sketch.unit
    unit = named_unit(name, sketch)
    if sketch.unit and not isclose(unit, sketch.unit, rel_tol=1e-6):
        own, asked = width * sketch.unit, width * unit
        warnings.append(f"region.units makes the drawing {asked:g} mm wide; by its own units it is {own:g} mm")
    return unit


def likely_sizes(width: float, height: float, sketch: Sketch) -> dict[str, tuple[float, float]]:
    """Millimeters under each of the sketch's likely units."""
    units = {name: named_unit(name, sketch) for name in sketch.likely_units}
    return {name: (width * unit, height * unit) for name, unit in units.items()}


def number_text(number: float) -> str:
    """To 0.01, or to three digits where that is finer."""
    return f"{number:,.2f}".rstrip("0").rstrip(".") if number >= 1 else f"{number:.3g}"


def size_text(width: float, height: float) -> str:
    return f"{number_text(width)} × {number_text(height)}"
