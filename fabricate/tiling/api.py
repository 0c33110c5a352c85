"""One infinite tiling, from which patches are taken."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral

import numpy as np

from fabricate.tiling.hat.grid import Grid, Window
from fabricate.tiling.hat.offsets import DEFAULT_OFFSETS, offset_triple, regular_offsets, seeded_fractions
from fabricate.tiling.hat.prototile import NAMED_RATIOS, TileShape
from fabricate.tiling.patch import Patch
from fabricate.tiling.polygons import overlap_box

MAX_DISTANCE = 1e9  # plane units; a float64 there still resolves 10⁻⁷
_MOST_TILES = 200_000_000
_FRINGE = 10  # plane units: even a box with no width has tiles along it
_TOUCH = 1e-9  # a tile that reaches less far into a box only touches it

Offset = str | int | float | Fraction
Variant = str | Sequence[float] | Mapping[str, float]


class Tiling:
    """The tiling by Tile(a, b) for the offsets d0 and d1, or for those drawn from `seed`.

    Offsets are read exactly: "0.123", 0.123 and "123/1000" are one number. `variant` is "hat",
    "turtle", (a, b) or {"a": a, "b": b}; the plane's unit is the tile's shorter non-zero edge.
    `mirror` exchanges the roles of flipped and unflipped tiles. Bad values raise ValueError.

    `d0` and `d1` are the offsets in use. `note` says in one line how singular ones were moved, or is None.
    """

    def __init__(
        self,
        d0: Offset | None = None,
        d1: Offset | None = None,
        variant: Variant = "hat",
        mirror: bool = False,
        *,
        seed: int | None = None,
    ) -> None:
        if mirror not in (True, False):
            raise ValueError(f"mirror is {mirror!r}; give True or False")
        if not (seed is None or isinstance(seed, Integral)):
            raise ValueError(f"the seed {seed!r} is not a whole number")
        if seed is not None and (d0, d1) != (None, None):
            raise ValueError("seed stands in place of d0 and d1; give one or the other")
        fallback = DEFAULT_OFFSETS if seed is None else seeded_fractions(f"offsets/{seed}", 2)
        asked = _exact(fallback[0] if d0 is None else d0), _exact(fallback[1] if d1 is None else d1)
        self.d0, self.d1 = regular_offsets(*asked, mirror)
        self.note = (
            None
            if (self.d0, self.d1) == asked
            else f"offsets ({float(asked[0]):g}, {float(asked[1]):g}) define no single tiling; "
            f"using ({float(self.d0):.12g}, {float(self.d1):.12g})"
        )
        self._grid = Grid(TileShape.from_ratio(*_ratio(variant), mirror), offset_triple(self.d0, self.d1, mirror))

    def patch(self, box: Sequence[float]) -> Patch:
        """Every tile that overlaps the box (x0, y0, x1, y1). One that only touches it does not count."""
        x0, y0, x1, y1 = map(float, box)
        if not (-MAX_DISTANCE <= x0 <= x1 <= MAX_DISTANCE and -MAX_DISTANCE <= y0 <= y1 <= MAX_DISTANCE):
            raise ValueError(f"a box is (x0, y0, x1, y1), with x0 <= x1 and y0 <= y1, within {MAX_DISTANCE:g} of 0")
        if (x1 - x0 + _FRINGE) * (y1 - y0 + _FRINGE) > _MOST_TILES * self._grid.shape.area:
            raise ValueError(f"the box holds over {_MOST_TILES:,} tiles; take it in several patches")
        window = Window(complex(x0 + x1, y0 + y1) / 2, (x1 - x0) / 2, (y1 - y0) / 2)
        tiles, shape = self._grid.tiles_near(window), self._grid.shape
        half_width, half_height = max(window.half_width - _TOUCH, 0), max(window.half_height - _TOUCH, 0)
        outside_by = np.maximum(np.abs(tiles.center.real) - half_width, np.abs(tiles.center.imag) - half_height)
        keep = outside_by < -shape.reach
        near = np.flatnonzero(np.abs(outside_by) <= shape.reach)
        outlines = shape.posed(shape.local_outline)[tiles.pose[near]] + tiles.center[near, None]
        keep[near] = overlap_box(outlines, half_width, half_height)
        return Patch(self._grid, tiles.take(keep), window)


def grid_of(tiling: Tiling) -> Grid:
    """The grid behind a tiling: for the layers that place parts, and no part of the public API."""
    return tiling._grid


def _exact(offset: Offset) -> Fraction:
    try:
        exact = Fraction(str(offset))
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"the offset {offset!r} is not a decimal or a fraction such as '2/7'") from None
    if abs(exact) > 10**6:
        raise ValueError(f"the offset {offset!r} is beyond a million; every tiling has offsets between 0 and 1")
    return exact


def _ratio(variant: Variant) -> tuple[float, float]:
    try:
        if isinstance(variant, str):
            return NAMED_RATIOS[variant.lower()]
        a, b = (variant["a"], variant["b"]) if isinstance(variant, Mapping) else variant
        return float(a), float(b)
    except (KeyError, TypeError, ValueError):
        raise ValueError(f"the variant {variant!r} is not 'hat', 'turtle' or a pair (a, b)") from None
