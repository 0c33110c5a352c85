"""One sheet while it is being filled: with lattices, and copy by copy into the leftmost room that is left."""

from math import inf

import numpy as np
import shapely

from fabricate.arrays import TIE_DIGITS, Ints, turn
from fabricate.geometry import GRID, Polygonal, moved, points_of, polygons, rings_of, size_of
from fabricate.nesting.arrangements import Arrangement
from fabricate.nesting.bitmap import Bitmap
from fabricate.nesting.items import Spot
from fabricate.nesting.prepared import Prepared, arrangements_of

_LEAST_FOR_LATTICE = 10  # copies
_HUGE = 3  # times the area of an outline on a lattice
_WELL_FILLED = 1.6  # the used part of a sheet, over the area of the outlines on it
_TRIED_BESIDE_OTHERS = 3  # arrangements


class Filling:
    """One sheet, while it is being filled."""

    def __init__(self, prepared: list[Prepared]) -> None:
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
        arrangements = arrangements_of(item.outline, self.spacing, self.room, item.angle)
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


def first_fit(prepared: list[Prepared], order: list[int], left: list[int]) -> Filling:
    filling = Filling(prepared)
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
