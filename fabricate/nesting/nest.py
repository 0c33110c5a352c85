"""Any number of outlines on as few rectangles as can be found, each filled from the left.

Outlines wanted many times go down as a double lattice. The others, and any more that will fit, go
one by one into the leftmost room that is left.
"""

from collections import Counter
from math import hypot, sqrt

import numpy as np

from fabricate.geometry import moved, size_of
from fabricate.job.faults import Fault
from fabricate.nesting.filling import first_fit
from fabricate.nesting.items import Item, Room, Sheet
from fabricate.nesting.prepared import Prepared, fitting_angles
from fabricate.progress import announce

__all__ = ["Item", "nest"]

_MOST_CELLS = 250_000
_MOST_CELLS_ALONG = 4000  # the room's longer side
_CELLS_ACROSS = 40  # of a typical outline
_LOOSEST = 0.5  # the share of a sheet that outlines cover, at the least
_MOST_SLENDER = 8  # the height of what is nested on a vast sheet, over the side of a square of its area


def nest(items: list[Item], room: Room, spacing: float, key: str) -> list[Sheet]:
    """`key` is the job's name for the room, for the message where a part does not fit."""
    for item in items:
        _require_fit(item, room, key)
    area = sum((item.outline.area + item.outline.length * spacing / 2) * item.copies for item in items)
    widest = max(hypot(*size_of(item.outline)) for item in items) + spacing
    part_of_room = needed_room(room, area / _LOOSEST, widest)
    while len(sheets := _nested(items, part_of_room, spacing)) > 1 and part_of_room != room:
        part_of_room = min(2 * part_of_room[0], room[0]), min(2 * part_of_room[1], room[1])
    return sheets


def needed_room(room: Room, area: float, widest: float) -> Room:
    """As much of the room as parts of this area and width can use, so that work follows them and not the stock."""
    height = min(room[1], max(_MOST_SLENDER * sqrt(area), widest))
    return min(room[0], area / height + widest), height


def _require_fit(item: Item, room: Room, key: str) -> None:
    if not fitting_angles(item, room):
        width, height = size_of(moved(item.outline, item.angle or 0))
        cause = f"the part {item.name} needs {width:.1f} x {height:.1f} mm, and within the margin there is"
        raise Fault(key, f"{cause} {room[0]:g} x {room[1]:g} mm; use a larger one, or make the part smaller")


def _nested(items: list[Item], room: Room, spacing: float) -> list[Sheet]:
    typical = float(np.median([sqrt(item.outline.area) for item in items]))
    cell = max(sqrt(room[0] * room[1] / _MOST_CELLS), max(room) / _MOST_CELLS_ALONG, typical / _CELLS_ACROSS)
    # Finding a lattice takes time, which pays only for an outline that takes up this much area.
    bulk = min(room[0] * room[1] / 2, sum(item.outline.area * item.copies for item in items) / 8)
    prepared = [Prepared(item, room=room, spacing=spacing, cell=cell, bulk=bulk) for item in items]

    # Large outlines go first, so that small ones fill the room between them.
    order = sorted(range(len(items)), key=lambda index: (-round(items[index].outline.area, 3), -items[index].copies))
    left = [item.copies for item in items]
    total = sum(left)
    sheets: list[Sheet] = []
    while any(left):
        announce("Nesting", total - sum(left), total)
        filling = first_fit(prepared, order, left)
        counts = Counter(spot.item for spot in filling.spots)
        repeats = min(left[index] // count for index, count in counts.items())
        sheets += [Sheet(filling.spots, filling.used_width)] * repeats
        for index, count in counts.items():
            left[index] -= count * repeats
    return sheets
