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
from shapely import Polygon

from fabricate.arrays import TIE_DIGITS, Ints, turn
from fabricate.geometry import GRID, Polygonal, moved, points_of, polygons, rings_of, size_of
from fabricate.job.faults import Fault
from fabricate.nesting.arrangements import Arrangement, Room, fullest_arrangements
from fabricate.nesting.bitmap import Bitmap, Silhouette, Stencil
from fabricate.nesting.lattices import Lattice, dense_lattices
from fabricate.progress import announce

_LEAST_FOR_LATTICE = 10  # copies
_MOST_CORNERS = 20  # of an outline on a lattice
_MOST_CELLS = 250_000
_MOST_CELLS_ALONG = 4000  # the room's longer side
_CELLS_ACROSS = 40  # of a typical outline
_HUGE = 3  # times the area of an outline on a lattice
_WELL_FILLED = 1.6  # the used part of a sheet, over the area of the outlines on it
_TRIED_BESIDE_OTHERS = 3  # arrangements
_FINE_ANGLES = np.arange(0, 180, 0.25).tolist()  # for an outline that fits at no usual one
_SLACK = 1e-9  # mm: an outline as large as the room fits


class Item(NamedTuple):
    name: str
    outline: Polygonal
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


@lru_cache(maxsize=32)
def _lattices(outline: Polygon, spacing: float) -> list[Lattice]:
    return dense_lattices(outline, spacing)


@lru_cache(maxsize=32)
def _arrangements(outline: Polygon, spacing: float, room: Room, angle: float | None) -> list[Arrangement]:
    lattices = _lattices(outline, spacing)
    return fullest_arrangements(rings_of(outline)[0], lattices, room, angle) if lattices else []


class _Prepared:
    """An item, with all that is worked out for it once."""

    def __init__(self, item: Item, *, room: Room, spacing: float, cell: float, bulk: float) -> None:
        self.item = item
        self.room = room
        self.spacing = spacing
        self.cell = cell
        self.hull = points_of(item.outline.convex_hull)
        is_simple = shapely.get_num_coordinates(item.outline) <= _MOST_CORNERS
        self.suits_lattice = is_simple and item.outline.area * item.copies >= bulk

    @cached_property
    def clearance(self) -> Silhouette:
        return Silhouette(self.item.outline, self.cell, self.spacing)

    def _fits_alone(self, angle: float) -> bool:
        turned = self.hull * turn(angle)
        return bool(np.ptp(turned.real) <= self.room[0] + _SLACK and np.ptp(turned.imag) <= self.room[1] + _SLACK)

    @cached_property
    def angles(self) -> list[float]:
        """Those worth trying at which it fits an empty sheet."""
        if self.item.angle is not None:
            return [angle for angle in (self.item.angle, self.item.angle + 180) if self._fits_alone(angle)]
        sides = np.diff(self.hull)
        upright = -float(np.angle(sides[np.abs(sides).round(TIE_DIGITS).argmax()], deg=True))
        usual = [round((start + step) % 360, 9) for start in (0, upright) for step in range(0, 360, 90)]
        usual += [round((upright + step) % 360, 9) for step in range(0, 360, 45)]
        fitting = [angle for angle in dict.fromkeys(usual) if self._fits_alone(angle)]
        return fitting or [angle for angle in _FINE_ANGLES if self._fits_alone(angle)][:1]

    @cached_property
    def stencils(self) -> list[Stencil]:
        bare = Silhouette(self.item.outline, self.cell, 0)
        return [Stencil.cut(self.hull, bare, angle) for angle in self.angles]


class _Filling:
    """One sheet, while it is being filled."""

    def __init__(self, prepared: list[_Prepared]) -> None:
        self.prepared = prepared
        self.room = prepared[0].room
        self.spacing = prepared[0].spacing
        self.bitmap = Bitmap(self.room, prepared[0].cell)
        self.spots: list[Spot] = []
        self.used_width = 0.0
        self._claimed = 0

    def _add(self, spots: list[Spot]) -> None:
        self.spots += spots
        for spot in spots:
            right = (self.prepared[spot.item].hull * turn(spot.angle)).real.max() + spot.origin.real
            self.used_width = max(self.used_width, float(right))

    def _outline(self, spot: Spot) -> Polygonal:
        return moved(self.prepared[spot.item].item.outline, spot.angle, spot.origin)

    def add_lattice(self, index: int, wanted: int) -> int:
        """Up to `wanted` copies, and how many those were."""
        item = self.prepared[index].item
        width = max(size_of(item.outline))
        if not self._has_room_for_lattice(width):
            return 0
        arrangements = _arrangements(item.outline, self.spacing, self.room, item.angle)
        shifts = [0.0]
        if self.spots:
            arrangements = arrangements[:_TRIED_BESIDE_OTHERS]
            # Clear of what is there, and then reaching into its ragged edge.
            shifts += [max(self.used_width + self.spacing - width * share, 0) for share in (0, 0.25, 0.5)]

        placed = shapely.STRtree([self._outline(spot) for spot in self.spots])
        best: list[Spot] = []
        best_merit = (0, 0.0)
        for arrangement in arrangements:
            for shift in shifts:
                chosen = self._free_places(item.outline, arrangement, shift, placed)[:wanted]
                if len(chosen) == 0:
                    continue
                merit = (len(chosen), -round(arrangement.right_edges[chosen[-1]] + shift, TIE_DIGITS))
                if merit > best_merit:
                    angles, origins = arrangement.angles[chosen] % 360, arrangement.origins[chosen] + shift
                    best = [Spot(index, *place) for place in zip(angles.tolist(), origins.tolist(), strict=True)]
                    best_merit = merit
        self._add(best)
        return len(best)

    def _has_room_for_lattice(self, width: float) -> bool:
        """Two columns at the right, or much room between the outlines that are there."""
        if self.room[0] - self.used_width >= 2 * width:
            return True
        return self.used_width * self.room[1] >= _WELL_FILLED * self._area_taken()

    def _free_places(self, outline: Polygonal, arrangement: Arrangement, shift: float, placed: shapely.STRtree) -> Ints:
        """Those of an arrangement, moved to the right, that are on the sheet and clear of the placed outlines."""
        inside = np.flatnonzero(arrangement.right_edges + shift <= self.room[0] + GRID)
        if not self.spots:
            return inside
        spins = np.exp(1j * np.radians(arrangement.angles[inside]))
        copies = polygons(rings_of(outline)[0] * spins[:, None] + arrangement.origins[inside, None] + shift)
        too_near, _ = placed.query(copies, "dwithin", max(self.spacing, GRID))
        return np.delete(inside, too_near)

    def _area_taken(self) -> float:
        return float(sum(self.prepared[spot.item].item.outline.area for spot in self.spots))

    def add_one(self, index: int) -> bool:
        for spot in self.spots[self._claimed :]:
            self.bitmap.claim(self.prepared[spot.item].clearance.runs(spot.angle, spot.origin))
        self._claimed = len(self.spots)
        prepared = self.prepared[index]
        centroid = points_of(prepared.item.outline.centroid)[0]
        best: Spot | None = None
        least_cost = inf
        for stencil in prepared.stencils:
            # Judged by how far right it reaches, and by how far right its bulk lies.
            reach = (stencil.size.real + (centroid * turn(stencil.angle) + stencil.origin).real) / 2
            corner = self.bitmap.leftmost_fit(stencil, least_cost - reach)
            if corner is not None and (cost := round(corner.real + reach, TIE_DIGITS)) < least_cost:
                best = Spot(index, stencil.angle, corner + stencil.origin)
                least_cost = cost
        if best is None:
            return False
        self._add([best])
        return True


def nest(items: list[Item], room: Room, spacing: float, key: str) -> list[Sheet]:
    """`key` is the job's name for the room, for the message where a part does not fit."""
    typical = float(np.median([sqrt(item.outline.area) for item in items]))
    cell = max(sqrt(room[0] * room[1] / _MOST_CELLS), max(room) / _MOST_CELLS_ALONG, typical / _CELLS_ACROSS)
    # Finding a lattice takes time, which pays only for an outline that takes up this much area.
    bulk = min(room[0] * room[1] / 2, sum(item.outline.area * item.copies for item in items) / 8)
    prepared = [_Prepared(item, room=room, spacing=spacing, cell=cell, bulk=bulk) for item in items]
    for each in prepared:
        if not each.angles:
            width, height = size_of(moved(each.item.outline, each.item.angle or 0))
            cause = f"the part {each.item.name} needs {width:.1f} x {height:.1f} mm, and within the margin there is"
            raise Fault(key, f"{cause} {room[0]:g} x {room[1]:g} mm; use a larger one, or make the part smaller")

    # Large outlines go first, so that small ones fill the room between them.
    order = sorted(range(len(items)), key=lambda index: (-round(items[index].outline.area, 3), -items[index].copies))
    left = [item.copies for item in items]
    total = sum(left)
    sheets: list[Sheet] = []
    while any(left):
        announce("Nesting", total - sum(left), total)
        filling = _fill(prepared, order, left)
        counts = Counter(spot.item for spot in filling.spots)
        repeats = min(left[index] // count for index, count in counts.items())
        sheets += [Sheet(filling.spots, filling.used_width)] * repeats
        for index, count in counts.items():
            left[index] -= count * repeats
    return sheets


def _fill(prepared: list[_Prepared], order: list[int], left: list[int]) -> _Filling:
    filling = _Filling(prepared)
    in_bulk = [index for index in order if left[index] >= _LEAST_FOR_LATTICE and prepared[index].suits_lattice]
    bulk_area = prepared[in_bulk[0]].item.outline.area if in_bulk else 0
    # A lattice needs a clear sheet to be dense, so only far larger outlines go before it.
    huge = [index for index in order if prepared[index].item.outline.area > _HUGE * bulk_area]
    for index in dict.fromkeys(huge + in_bulk + order):
        wanted = left[index]
        if index in in_bulk:
            wanted -= filling.add_lattice(index, wanted)
        while wanted and filling.add_one(index):
            wanted -= 1
    return filling
