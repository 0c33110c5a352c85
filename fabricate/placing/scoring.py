"""The goals of a search. Each keeps the best score so far, and says whether a placement beats it."""

from collections.abc import Callable
from dataclasses import replace

from fabricate.placing.bounds import WholeTileCeiling, small_piece_floor
from fabricate.placing.frame import FrameRule
from fabricate.placing.selection import whole_tiles
from fabricate.placing.site import Placement, Site


class MostTiles:
    def __init__(self, site: Site, frame: FrameRule | None) -> None:
        self._site, self._frame = site, frame
        self._ceiling = WholeTileCeiling(site, frame)
        self._most = len(whole_tiles(site, frame).indices)
        self._ceiling.keep_tiles_around(site.placement)

    def is_new_best(self, placement: Placement) -> bool:
        if not self._ceiling.is_over(self._most, placement):
            return False
        count = len(whole_tiles(replace(self._site, placement=placement), self._frame).indices)
        if count <= self._most:
            return False
        self._most = count
        self._ceiling.keep_tiles_around(placement)
        return True


class FewestSmallPieces:
    """Between equals, the most whole tiles decide. A piece is small for certain below `min_share` of a tile."""

    def __init__(self, site: Site, count_small: Callable[[Site], int], min_share: float) -> None:
        self._site, self._count_small, self._min_share = site, count_small, min_share
        self._fewest = count_small(site)
        self._most = int(site.inside().sum())

    def is_new_best(self, placement: Placement) -> bool:
        trial = replace(self._site, placement=placement)
        if small_piece_floor(trial, self._min_share) > self._fewest:
            return False
        small, whole = self._count_small(trial), int(trial.inside().sum())
        if (-small, whole) <= (-self._fewest, self._most):
            return False
        self._fewest, self._most = small, whole
        return True
