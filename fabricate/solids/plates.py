"""Solids packed onto the printer's bed."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from fabricate.dividing.blocks import usable
from fabricate.job.sections.printing import Bed
from fabricate.nesting.nest import Item, nest
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind


class Instance(NamedTuple):
    """A lot's solid, turned about the origin and then moved."""

    lot: Lot
    angle: float
    origin: complex


@dataclass(frozen=True)
class Plate:
    material: str
    number: int
    instances: list[Instance]

    @cached_property
    def lots(self) -> Counter[Lot]:
        return Counter(instance.lot for instance in self.instances)


def lot_plates(printed: list[Lot], materials: Iterable[str], bed: Bed) -> list[Plate]:
    # The tray is the printed form of the frame and its backing.
    plated = [lot for lot in printed if lot.part.kind not in (Kind.FRAME, Kind.BACKING)]
    corner = complex(bed.margin, bed.margin)
    plates = []
    for material in materials:
        lots = [lot for lot in plated if lot.material == material]
        if not lots:
            continue
        items = [Item(lot.part.name, lot.part.finished, lot.total) for lot in lots]
        for number, sheet in enumerate(nest(items, usable(bed), bed.spacing, "print.bed"), 1):
            instances = [Instance(lots[spot.item], spot.angle, spot.origin + corner) for spot in sheet.spots]
            plates.append(Plate(material, number, instances))
    return plates
