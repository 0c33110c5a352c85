"""Splitting a layout along tile edges into sections that each fit a sheet or a bed."""

import numpy as np

from fabricate.arrays import Floats, Ints
from fabricate.geometry import largest_fitting
from fabricate.job.faults import Fault
from fabricate.job.sections.materials import Stock


def usable(stock: Stock) -> tuple[float, float]:
    return stock.width - 2 * stock.margin, stock.height - 2 * stock.margin


def fits(size: tuple[float, float], room: tuple[float, float], may_turn: bool = False) -> bool:
    return (size[0] <= room[0] + 1e-9 and size[1] <= room[1] + 1e-9) or (may_turn and fits(size, room[::-1]))


def blocks(bounds: Floats, room: tuple[float, float], may_turn: bool, key: str) -> Ints:
    """A section for each face, given their (4, faces) bounds. Numbered up each column, from the left."""
    largest = float((bounds[2] - bounds[0]).max()), float((bounds[3] - bounds[1]).max())
    rooms = [each for each in ([room, room[::-1]] if may_turn else [room]) if fits(largest, each)]
    if not rooms:
        cause = f"single pieces need {largest[0]:.1f} x {largest[1]:.1f} mm"
        raise Fault(key, f"{cause}, and {room[0]:g} x {room[1]:g} mm is usable; use a larger one or a smaller scale")
    width, height = min(rooms, key=lambda each: int(_greedy(bounds, *each).max()))
    fewest = _greedy(bounds, width, height).max()
    # The least room that needs no more sections evens them out, so that the last is no sliver.
    width -= largest_fitting(lambda less: _greedy(bounds, width - less, height).max() <= fewest, width - largest[0])
    height -= largest_fitting(lambda less: _greedy(bounds, width, height - less).max() <= fewest, height - largest[1])
    return _greedy(bounds, width, height)


def _strips(low: Floats, high: Floats, width: float) -> list[Ints]:
    order = np.argsort(high, kind="stable")
    lowest_left = np.minimum.accumulate(low[order][::-1])[::-1]
    high, stops = high[order], [0]
    while stops[-1] < len(order):
        stops.append(max(int(np.searchsorted(high, lowest_left[stops[-1]] + width + 1e-9, "right")), stops[-1] + 1))
    return np.split(order, stops[1:-1])


def _greedy(bounds: Floats, width: float, height: float) -> Ints:
    section = np.empty(bounds.shape[1], dtype=np.int64)
    columns = _strips(bounds[0], bounds[2], width)
    cells = (column[cell] for column in columns for cell in _strips(bounds[1, column], bounds[3, column], height))
    for number, faces in enumerate(cells):
        section[faces] = number
    return section
