"""A beam search that adds outlines to the ragged right edge, the skyline, of what is on a sheet.

Several drafts of the sheet grow by one outline at a time. Of all that they could become, those go on
whose sheet is likely to end farthest left.
"""

from itertools import islice
from typing import NamedTuple

import numpy as np

from fabricate.arrays import Floats, Ints
from fabricate.nesting.contours import NOWHERE, ROWS_ACROSS, Contour
from fabricate.nesting.moves import BAND, LEVELING, OVERSHOOT, Mover, in_bands

# These weights, like those of the moves, did best on a set of clipped hat and turtle jobs.
_NARROW = round(0.6 * ROWS_ACROSS / BAND)  # bands: few outlines get into a narrower valley
_NARROW_LOSS = 0.6  # the share of such a valley that counts as waste already
_ROUGHNESS = 0.04 * ROWS_ACROSS  # the cost of each step up or down along the skyline, over the count of rows
_CHILDREN = 2  # of one draft, so that a few do not crowd out the rest
_COST_DIGITS = 1  # drafts whose costs agree this far are the same, reached in another order


class Place(NamedTuple):
    contour: int
    row: int
    step: int


class Draft(NamedTuple):
    skyline: Ints
    left: Ints  # copies of each item that have no place yet
    worth_left: float
    right_edge: int
    places: tuple[Place, ...] = ()


class Search:
    def __init__(self, contours: list[Contour], worths: Floats) -> None:
        """`worths` has the rows times steps that a copy of each item is expected to take up."""
        self.contours = contours
        self.items = np.array([contour.item for contour in contours])
        self.worths = worths[self.items]
        self.mover = Mover(contours, self.worths)

    def best(self, start: Draft, breadth: int) -> Draft:
        """The draft that holds the most, and then the narrowest."""
        best = start
        drafts = [start]
        while drafts := self._next(drafts, breadth):
            best = min([best, *drafts], key=lambda draft: (round(draft.worth_left), draft.right_edge))
        return best

    def _next(self, drafts: list[Draft], breadth: int) -> list[Draft]:
        children = max(_CHILDREN, breadth // len(drafts) + 1)
        options = [
            (cost, number, contour, band)
            for number, draft in enumerate(drafts)
            for cost, contour, band in self._options(draft, children)
        ]
        tried = (self._settled(drafts[number], contour, band) for _, number, contour, band in sorted(options))
        grown = list(islice(filter(None, tried), 2 * breadth))
        if not grown:
            return []
        costs = _likely_ends(
            np.array([in_bands(draft.skyline) for draft in grown], dtype=float),
            worths_left=np.array([draft.worth_left for draft in grown]),
            right_edges=np.array([draft.right_edge for draft in grown], dtype=float),
        )
        _, distinct = np.unique(costs, return_index=True)
        return [grown[index] for index in distinct[:breadth]]

    def _options(self, draft: Draft, count: int) -> list[tuple[float, int, int]]:
        """Cost, contour and band of a draft's best moves."""
        wanted = draft.left[self.items] > 0
        if not wanted.any():
            return []
        likely_end = max(draft.skyline.mean() + draft.worth_left / len(draft.skyline), draft.right_edge)
        moves = self.mover.promising(draft.skyline, wanted, likely_end)
        costs = _likely_ends(
            moves.skylines,
            worths_left=draft.worth_left - self.worths[moves.contour],
            right_edges=np.maximum(moves.right_edges, draft.right_edge),
        )
        best = np.argsort(costs, kind="stable")[:count]
        return list(zip(costs[best].tolist(), moves.contour[best].tolist(), moves.band[best].tolist(), strict=True))

    def _settled(self, draft: Draft, number: int, band: int) -> Draft | None:
        """The draft with a contour in the row near the band where it wastes least, if it really fits there."""
        contour = self.contours[number]
        middle = min(band * BAND, contour.top_row)
        rows = np.arange(max(middle - BAND + 1, 0), min(middle + BAND - 1, contour.top_row) + 1)
        entered = np.flatnonzero(contour.left < NOWHERE)
        faced = draft.skyline[rows[:, None] + entered]
        steps = (faced - contour.left[entered]).max(axis=1).clip(min=0)
        waste = np.where(steps <= contour.last_step, steps * len(entered) - faced.sum(axis=1), np.inf)
        best = waste.argmin()
        if waste[best] == np.inf:
            return None
        row, step = int(rows[best]), int(steps[best])
        skyline = draft.skyline.copy()
        skyline[row + entered] = contour.right[entered] + step
        left = draft.left.copy()
        left[contour.item] -= 1
        return Draft(
            skyline=skyline,
            left=left,
            worth_left=draft.worth_left - self.worths[number],
            right_edge=max(draft.right_edge, step + contour.width),
            places=(*draft.places, Place(number, row, step)),
        )


def _likely_ends(skylines: Floats, *, worths_left: Floats, right_edges: Floats) -> Floats:
    """For (drafts, bands) skylines: the step at which the rest would end, and more for one that is hard to build on."""
    rows = BAND * skylines.shape[1]
    skylines = skylines + _NARROW_LOSS * (_without_narrow_valleys(skylines) - skylines)
    ends = skylines.mean(axis=1) + worths_left / rows
    unevenness = LEVELING * skylines.var(axis=1) + _ROUGHNESS * np.abs(np.diff(skylines)).sum(axis=1) / rows
    costs: Floats = ends + unevenness + OVERSHOOT * np.maximum(right_edges - ends, 0)
    return costs.round(_COST_DIGITS)


def _without_narrow_valleys(skylines: Floats) -> Floats:
    """Filled to the brim. The sheet's edges count as walls."""
    wall = np.full((len(skylines), _NARROW - 1), np.inf)
    widened = _running(np.maximum, np.hstack([wall, skylines, wall]))
    return _running(np.minimum, widened).clip(max=skylines.max(axis=1, keepdims=True))


def _running(extreme: np.ufunc, values: Floats) -> Floats:
    """Over each run of _NARROW columns, by doubling."""
    covered = 1
    while covered < _NARROW:
        more = min(covered, _NARROW - covered)
        values = extreme(values[:, more:], values[:, :-more])
        covered += more
    return values
