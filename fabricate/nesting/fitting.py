"""A lot's outlines fitted against what a sheet already holds, by the search along its skyline."""

from math import ceil, hypot, sqrt

import numpy as np
from shapely import Polygon

from fabricate.arrays import Points, turn
from fabricate.geometry import GRID, size_of
from fabricate.nesting.contours import ROWS_ACROSS, Contour, Ruling
from fabricate.nesting.filling import Filling
from fabricate.nesting.items import Spot
from fabricate.nesting.moves import BAND
from fabricate.nesting.prepared import Prepared, upright_angle
from fabricate.nesting.skyline import Draft, Search

_WIDEST = 6  # typical outlines: a wider one would swell the tables of all
_LEAST_SIZE = 2  # spacings: a smaller outline is mostly the room around it
_MOST_AT_ONCE = 48  # items; more wait for another round
_FEW_ITEMS = 12  # so few can each be tried at twice as many angles
_USUAL_COVER = 0.68  # the share of a sheet that fitted outlines cover
_SIZE_BIAS = 1.15  # the power of its area that an outline is worth, so that large ones are not left to the end
_TABLE_CELLS_A_MOVE = 25_000  # contours times bands that take as long as the rest of a move


class Fitter:
    def __init__(self, prepared: list[Prepared]) -> None:
        self.prepared = prepared
        items = [each.item for each in prepared]
        areas = np.array([item.outline.area for item in items])
        copies = np.array([item.copies for item in items])
        self.typical = max(sqrt(np.median(np.repeat(areas, copies))), _LEAST_SIZE * prepared[0].spacing)
        self.ruling = Ruling(prepared[0].room, prepared[0].spacing, row=self.typical / ROWS_ACROSS)
        # Room within an outline is hidden behind the skyline.
        self.suits = [
            hypot(*size_of(item.outline)) <= _WIDEST * self.typical
            and isinstance(item.outline, Polygon)
            and not item.outline.interiors
            for item in items
        ]
        self._angle_step = 15 if len(items) <= _FEW_ITEMS else 30
        self._contours: dict[int, list[Contour]] = {}
        self._grown: dict[int, Points] = {}

        # An outline wastes about half of its hollows.
        grown = np.array([item.outline.length for item in items]) * self.ruling.growth + areas
        hollows = np.array([item.outline.convex_hull.area for item in items]) - areas
        worths = (grown + hollows / 2) ** _SIZE_BIAS
        counted = copies * self.suits
        scale = (grown * counted).sum() / max((worths * counted).sum(), GRID) / _USUAL_COVER
        self._worths = (worths * scale / (self.ruling.row * self.ruling.step)).round() * self.suits

    def effort(self, filling: Filling) -> float:
        """About what `fit` takes for each draft that it keeps, in moves of a small search."""
        room = filling.room
        left = filling.left
        free = (room[0] - filling.used_width) * room[1] / (self.ruling.row * self.ruling.step)
        worth = float((self._worths * left).sum())
        waiting = [count for count, suits in zip(left, self.suits, strict=True) if suits and count]
        moves = sum(waiting) * min(free / max(worth, 1), 1) + 1
        contours = min(len(waiting), _MOST_AT_ONCE) * 360 / self._angle_step
        return moves * (1 + contours * self.ruling.rows / BAND / _TABLE_CELLS_A_MOVE)

    def fit(self, filling: Filling, order: list[int], breadth: int) -> None:
        """Adds as many as it can of the copies that are left."""
        left = filling.left
        while offered := [index for index in order if left[index] and self.suits[index]][:_MOST_AT_ONCE]:
            contours = [contour for index in offered for contour in self._contours_of(index)]
            if not contours:
                return
            start = Draft(
                skyline=self.ruling.skyline([self._grown_ring(spot) for spot in filling.spots]),
                left=np.array(left),
                worth_left=float((self._worths * left).sum()),
                right_edge=ceil(filling.used_width / self.ruling.step),
            )
            for number, row, step in Search(contours, self._worths).best(start, breadth).places:
                contour = contours[number]
                corner = complex(step * self.ruling.step, row * self.ruling.row)
                filling.add([Spot(contour.item, contour.angle, contour.origin + corner)])
            if any(left[index] for index in offered):
                return  # the sheet is full

    def _contours_of(self, index: int) -> list[Contour]:
        if index not in self._contours:
            prepared = self.prepared[index]
            item = prepared.item
            if item.angle is None:
                upright = upright_angle(prepared.hull)
                angles = [*range(0, 360, self._angle_step), *(upright + quarter for quarter in range(0, 360, 90))]
            else:
                angles = [item.angle, item.angle + 180]
            distinct = list(dict.fromkeys(round(float(angle) % 360, 9) for angle in angles))
            self._contours[index] = self.ruling.contours(index, item.outline, distinct)
        return self._contours[index]

    def _grown_ring(self, spot: Spot) -> Points:
        if spot.item not in self._grown:
            self._grown[spot.item] = self.ruling.grown(self.prepared[spot.item].item.outline)
        return self._grown[spot.item] * turn(spot.angle) + spot.origin
