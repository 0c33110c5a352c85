"""Loose parts, nested on stock."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from fabricate.dividing.blocks import usable
from fabricate.job.sections.materials import Stock
from fabricate.laser.copies import Copy, alike
from fabricate.nesting.nest import Item, nest
from fabricate.parts.kit import Kit
from fabricate.parts.lots import Lot


@dataclass(frozen=True)
class NestedSheet:
    material: str
    number: int
    stock: Stock
    copies: list[Copy]
    offcut_width: float  # of the clear strip at the right, over the sheet's full height

    @cached_property
    def lots(self) -> Counter[Lot]:
        return Counter(copy.lot for copy in self.copies)


def nested_sheets(kit: Kit, stock: Stock) -> list[NestedSheet]:
    job = kit.job
    kerf = job.laser.kerf
    margin = complex(stock.margin, stock.margin)
    sheets = []
    for name, material in job.materials.items():
        lots = [lot for lot in kit.lots if lot.material == name and lot.part.is_cut]
        if not lots:
            continue
        groups = alike(lots, material, kit.assembly, job.decoration)
        items = [
            Item(part.name, part.tool_path(kerf), len(members), angle) for (part, angle), members in groups.items()
        ]
        waiting = [iter(members) for members in groups.values()]
        for number, sheet in enumerate(nest(items, usable(stock), job.laser.spacing, "laser.sheet"), 1):
            copies = [Copy(*next(waiting[spot.item]), spot.angle, spot.origin + margin) for spot in sheet.spots]
            offcut = max(stock.width - stock.margin - sheet.used_width - kerf / 2, 0)
            sheets.append(NestedSheet(material=name, number=number, stock=stock, copies=copies, offcut_width=offcut))
    return sheets
