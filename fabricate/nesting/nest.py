"""Any number of outlines on as few rectangles as can be found, each filled from the left.

Outlines wanted many times go down as a double lattice. The others, and any more that will fit, go
one by one into the leftmost room that is left.
"""

from collections import Counter
from math import sqrt

import numpy as np

from fabricate.geometry import moved, size_of
from fabricate.job.faults import Fault
from fabricate.nesting.filling import first_fit
from fabricate.nesting.items import Item, Room, Sheet
from fabricate.nesting.prepared import Prepared
from fabricate.progress import announce

__all__ = ["Item", "nest"]

_MOST_CELLS = 250_000
_MOST_CELLS_ALONG = 4000  # the room's longer side
_CELLS_ACROSS = 40  # of a typical outline


def nest(items: list[Item], room: Room, spacing: float, key: str) -> list[Sheet]:
    """`key` is the job's name for the room, for the message where a part does not fit."""
    typical = float(np.median([sqrt(item.outline.area) for item in items]))
    cell = max(sqrt(room[0] * room[1] / _MOST_CELLS), max(room) / _MOST_CELLS_ALONG, typical / _CELLS_ACROSS)
    # Finding a lattice takes time, which pays only for an outline that takes up this much area.
    bulk = min(room[0] * room[1] / 2, sum(item.outline.area * item.copies for item in items) / 8)
    prepared = [Prepared(item, room=room, spacing=spacing, cell=cell, bulk=bulk) for item in items]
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
        filling = first_fit(prepared, order, left)
        counts = Counter(spot.item for spot in filling.spots)
        repeats = min(left[index] // count for index, count in counts.items())
        sheets += [Sheet(filling.spots, filling.used_width)] * repeats
        for index, count in counts.items():
            left[index] -= count * repeats
    return sheets
