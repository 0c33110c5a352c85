"""The keys that choose the tiling and its size."""

from typing import Annotated, Literal

from fabricate.job.fields import (
    Among,
    Amount,
    Angle,
    Area,
    EdgePoints,
    File,
    Flag,
    Height,
    Offset,
    Place,
    Section,
    Seed,
    Size,
    key,
    one_of,
)
from fabricate.tiling.families import (
    VARIANT_NAMES,
)
from fabricate.tiling.family import Choice

_CurveShape = Literal["arc", "wave", "knob"]
_TileName = Annotated[str, Among(VARIANT_NAMES)]


class Parameters(Section):
    d0: Offset | None = key(None, "First offset of the tiling, read exactly: 0.123 or 2/7")
    d1: Offset | None = key(None, "Second offset")
    seed: Seed | None = key(None, "A whole number that chooses the tiling, in place of offsets")
    mirror: Flag = key(False, "Take the mirror image, so that the other hand is the common one")
    rotation: Angle = key(0.0, "Degrees anticlockwise, about the region's middle")
    shift: Place | None = key(None, "Added to region.at; the line that pins a search has it")

    @property
    def choice(self) -> Choice:
        return Choice(self.d0, self.d1, self.seed)


class Curve(Section):
    shorthand = "shape"
    shape: Annotated[_CurveShape, one_of(_CurveShape)] | None = key(None, "arc, wave or knob")
    points: EdgePoints | None = key(None, "In place of a shape: points on the way from [0, 0] to [1, 0]")
    path: File | None = key(None, "In place of a shape: an SVG drawing of one open path")
    height: Height | None = key(None, "How far the curve strays from the straight edge, in edges")


class Variant(Section):
    shorthand = "name"
    name: _TileName | None = key(None, "hat, turtle or spectre")
    a: Amount | None = key(None, "With b, the ratio of Tile(a, b)")
    b: Amount | None = key(None, "With a, the ratio of Tile(a, b)")
    curve: Curve | None = key(None, "Of the spectre's edges")


class Scale(Section):
    shorthand = "edge"
    edge: Size | None = key(None, "The tile's shorter non-zero edge")
    width: Size | None = key(None, "The tile's greatest extent")
    area: Area | None = key(None, "The tile's area")
