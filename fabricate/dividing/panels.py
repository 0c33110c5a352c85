"""Panels: the blocks of a tiling that is cut in place, each of which fits a sheet."""

from typing import NamedTuple

import numpy as np

from fabricate.arrays import Ints
from fabricate.dividing.blocks import Room, blocks, fits
from fabricate.geometry import MITER_LIMIT
from fabricate.network import Network

_OUTWARD = np.array([[-1], [-1], [1], [1]])  # for x0, y0, x1, y1


class PanelStock(NamedTuple):
    room: Room
    kerf: float
    may_turn: bool


def panels(network: Network, stock: PanelStock | None, *, has_rim: bool) -> Ints:
    """The panel of each face."""
    one_panel = np.zeros(network.count, dtype=np.int64)
    if stock is None:
        return one_panel
    # Only along the region's own edge does the tool path lie outside the nominal outline.
    overhang = stock.kerf / 2 if has_rim else 0
    x0, y0, x1, y1 = bounds = network.bounds()
    size = x1.max() - x0.min() + 2 * overhang, y1.max() - y0.min() + 2 * overhang
    if fits(size, stock.room, stock.may_turn):
        return one_panel
    # The tool path around a pointed edge piece reaches this far beyond it.
    reach = (MITER_LIMIT + 1) * overhang
    return blocks(bounds + _OUTWARD * reach, stock.room, stock.may_turn, "laser.sheet")
