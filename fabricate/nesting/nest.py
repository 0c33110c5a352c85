"""Any number of outlines on as few rectangles as can be found, each filled from the left.

Outlines wanted many times go down as a double lattice. The others, and any more that will fit, go
one by one into the leftmost room that is left.
"""

from collections import Counter
from functools import cached_property, lru_cache
from math import inf, sqrt
from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import turn
from fabricate.geometry import Shape, moved, points_of, polygons, rings_of, size_of
from fabricate.job.faults import Fault
from fabricate.nesting.arrangements import Arrangement, fullest_arrangements
from fabricate.nesting.bitmap import Bitmap, Silhouette, Stencil
from fabricate.nesting.lattices import Lattice, dense_lattices
from fabricate.progress import announce

_LEAST_FOR_LATTICE = 10  # copies
_MOST_CORNERS = 20  # of an outline on a lattice
_MOST_CELLS = 250_000
_CELLS_ACROSS = 40  # of a typical outline


class Item(NamedTuple):
    name: str
    outline: Shape
    copies: int
    angle: float | None = None  # if given, each copy lies at this angle or half a turn from it


class Spot(NamedTuple):
    """A copy is its item's outline, turned about the origin and then moved."""

    item: int
    angle: float
    origin: complex


class Sheet(NamedTuple):
    spots: list[Spot]
    used_width: float


Room = tuple[float, float]


@lru_cache(maxsize=32)
def _lattices(outline: Shape, spacing: float) -> list[Lattice]:
    return dense_lattices(outline, spacing)


@lru_cache(maxsize=32)
def _arrangements(outline: Shape, spacing: float, room: Room, angle: float | None) -> list[Arrangement]:
    lattices = _lattices(outline, spacing)
    return fullest_arrangements(rings_of(outline)[0], lattices, room, angle) if lattices else []


class _Shape:
    """An item, with all that is worked out for it once."""

    def __init__(self, item: Item, room: Room, spacing: float, cell: float, bulk: float) -> None:
        self.item, self.room, self.spacing, self.cell = item, room, spacing, cell
        self.hull = points_of(item.outline.convex_hull)
        self.suits_lattice = (
            shapely.get_num_coordinates(item.outline) <= _MOST_CORNERS and item.outline.area * item.copies >= bulk
        )

    @cached_property
    def clearance(self) -> Silhouette:
        return Silhouette(self.item.outline, self.cell, self.spacing)

    def _fits_alone(self, angle: float) -> bool:
        turned = self.hull * turn(angle)
        return bool(np.ptp(turned.real) <= self.room[0] + 1e-9 and np.ptp(turned.imag) <= self.room[1] + 1e-9)

    @cached_property
    def angles(self) -> list[float]:
        """Those worth trying at which it fits an empty sheet."""
        if self.item.angle is not None:
            return [angle for angle in (self.item.angle, self.item.angle + 180) if self._fits_alone(angle)]
        sides = np.diff(self.hull)
        upright = -float(np.angle(sides[np.abs(sides).round(5).argmax()], deg=True))
        usual = [round((start + step) % 360, 9) for start in (0, upright) for step in range(0, 360, 90)]
        usual += [round((upright + step) % 360, 9) for step in range(0, 360, 45)]
        fitting = list(filter(self._fits_alone, dict.fromkeys(usual)))
        return fitting or list(filter(self._fits_alone, (np.arange(720) / 4).tolist()))[:1]

    @cached_property
    def stencils(self) -> list[Stencil]:
        bare = Silhouette(self.item.outline, self.cell, 0)
        return [Stencil.cut(self.hull, bare, angle) for angle in self.angles]


class _Filling:
    """One sheet, while it is being filled."""

    def __init__(self, shapes: list[_Shape]) -> None:
        self.shapes, self.room, self.spacing = shapes, shapes[0].room, shapes[0].spacing
        self.bitmap = Bitmap(self.room, shapes[0].cell)
        self.spots: list[Spot] = []
        self.used_width = 0.0
        self._claimed = 0

    def _add(self, spots: list[Spot]) -> None:
        self.spots += spots
        for spot in spots:
            right = (self.shapes[spot.item].hull * turn(spot.angle)).real.max() + spot.origin.real
            self.used_width = max(self.used_width, float(right))

    def _outline(self, spot: Spot) -> Shape:
        return moved(self.shapes[spot.item].item.outline, spot.angle, spot.origin)

    def add_lattice(self, index: int, wanted: int) -> int:
        item = self.shapes[index].item
        width = max(size_of(item.outline))
        if self.room[0] - self.used_width < 2 * width and self.used_width * self.room[1] < 1.6 * self._area_taken():
            return 0  # no room for a lattice to pay
        arrangements = _arrangements(item.outline, self.spacing, self.room, item.angle)
        placed = shapely.STRtree([self._outline(spot) for spot in self.spots])
        shifts = [0.0, *(self.used_width + self.spacing - width * np.arange(3) / 4).clip(0)] if self.spots else [0.0]
        best: tuple[tuple[int, float], list[Spot]] = (0, 0.0), []
        for arrangement in arrangements[: 3 if self.spots else None]:
            for shift in shifts:
                inside = np.flatnonzero(arrangement.right_edges + shift <= self.room[0] + 1e-6)
                if self.spots:
                    spins = np.exp(1j * np.radians(arrangement.angles[inside]))
                    corners = rings_of(item.outline)[0] * spins[:, None] + arrangement.origins[inside, None] + shift
                    copies = polygons(corners)
                    inside = np.delete(inside, placed.query(copies, "dwithin", max(self.spacing, 1e-6))[0])
                chosen = inside[:wanted]
                if (
                    len(chosen)
                    and (merit := (len(chosen), -round(arrangement.right_edges[chosen[-1]] + shift, 5))) > best[0]
                ):
                    places = zip(
                        arrangement.angles[chosen].tolist(), (arrangement.origins[chosen] + shift).tolist(), strict=True
                    )
                    best = merit, [Spot(index, angle % 360, origin) for angle, origin in places]
        self._add(best[1])
        return len(best[1])

    def _area_taken(self) -> float:
        return float(sum(self.shapes[spot.item].item.outline.area for spot in self.spots))

    def add_one(self, index: int) -> bool:
        for spot in self.spots[self._claimed :]:
            self.bitmap.claim(self.shapes[spot.item].clearance.runs(spot.angle, spot.origin))
        self._claimed = len(self.spots)
        shape, best, least = self.shapes[index], None, inf
        centroid = points_of(shape.item.outline.centroid)[0]
        for stencil in shape.stencils:
            # Judged by how far right it reaches, and by how far right its bulk lies.
            reach = (stencil.size.real + (centroid * turn(stencil.angle) + stencil.origin).real) / 2
            corner = self.bitmap.leftmost_fit(stencil, least - reach)
            if corner is not None and (cost := round(corner.real + reach, 5)) < least:
                best, least = Spot(index, stencil.angle, corner + stencil.origin), cost
        self._add([best] if best else [])
        return best is not None


def nest(items: list[Item], room: Room, spacing: float, key: str) -> list[Sheet]:
    typical = float(np.median([sqrt(item.outline.area) for item in items]))
    cell = max(sqrt(room[0] * room[1] / _MOST_CELLS), max(room) / 4000, typical / _CELLS_ACROSS)
    # Finding a lattice takes time, which pays only for an outline that takes up this much area.
    bulk = min(room[0] * room[1] / 2, sum(item.outline.area * item.copies for item in items) / 8)
    shapes = [_Shape(item, room, spacing, cell, bulk) for item in items]
    for shape in shapes:
        if not shape.angles:
            width, height = size_of(moved(shape.item.outline, shape.item.angle or 0))
            cause = f"the part {shape.item.name} needs {width:.1f} x {height:.1f} mm, and within the margin there is"
            raise Fault(key, f"{cause} {room[0]:g} x {room[1]:g} mm; use a larger one, or make the part smaller")

    # Large outlines go first, so that small ones fill the room between them.
    order = sorted(range(len(items)), key=lambda index: (-round(items[index].outline.area, 3), -items[index].copies))
    left, total = [item.copies for item in items], sum(item.copies for item in items)
    sheets: list[Sheet] = []
    while any(left):
        announce("Nesting", total - sum(left), total)
        filling = _fill(shapes, order, left)
        counts = Counter(spot.item for spot in filling.spots)
        repeats = min(left[index] // count for index, count in counts.items())
        sheets += [Sheet(filling.spots, filling.used_width)] * repeats
        for index, count in counts.items():
            left[index] -= count * repeats
    return sheets


def _fill(shapes: list[_Shape], order: list[int], left: list[int]) -> _Filling:
    filling = _Filling(shapes)
    in_bulk = [index for index in order if left[index] >= _LEAST_FOR_LATTICE and shapes[index].suits_lattice]
    bulk_area = shapes[in_bulk[0]].item.outline.area if in_bulk else 0
    # A lattice needs a clear sheet to be dense, so only far larger outlines go before it.
    huge = [index for index in order if shapes[index].item.outline.area > 3 * bulk_area]
    for index in dict.fromkeys(huge + in_bulk + order):
        wanted = left[index]
        if index in in_bulk:
            wanted -= filling.add_lattice(index, wanted)
        while wanted and filling.add_one(index):
            wanted -= 1
    return filling
