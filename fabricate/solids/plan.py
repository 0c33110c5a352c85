"""All that a job prints: a solid for each lot, and the plates."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property, partial
from math import hypot
from typing import NamedTuple

from fabricate.dividing.blocks import usable
from fabricate.job.sections.printing import Bed
from fabricate.nesting.nest import Item, nest
from fabricate.parts.kit import Kit
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind
from fabricate.progress import counted
from fabricate.solids.body import Solid, prism, sound_solid
from fabricate.solids.fitting import Blank, fitted_features
from fabricate.solids.holders import tray_bevel, tray_height, tray_volume
from fabricate.solids.piece import piece_volumes
from fabricate.solids.plaque import plaque_solid

_TIGHTEST = 0.1  # mm: a slicer fuses what is closer, and printed parts no longer go together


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


@dataclass
class Printing:
    """A piece lies about its own origin. What holds the pieces lies where it does in the assembly."""

    solids: dict[Lot, Solid] = field(default_factory=dict)  # lots of one part and thickness share theirs
    thickness: dict[Lot, float] = field(default_factory=dict)
    plates: list[Plate] = field(default_factory=list)


def plan_printing(kit: Kit, warnings: list[str]) -> Printing:
    job, bed, plan = kit.job, kit.job.print.bed, Printing()
    if job.gap < _TIGHTEST and not job.print.panel:
        cause = f"printed parts will not go together with {job.gap:g} mm between them"
        warnings.append(f"gap: {cause}; use 0.2 mm, or measure your printer with fabricate fit-test")
    if bed and bed.spacing < _TIGHTEST:
        warnings.append(f"print.bed.spacing: a slicer may fuse parts {bed.spacing:g} mm apart; use 2 mm")

    for lot in kit.printed:
        plan.thickness[lot] = tray_height(kit) if lot.part.kind == Kind.TRAY else job.print_thickness(lot.material)
    blanks = {lot: Blank(lot.part, thickness) for lot, thickness in plan.thickness.items()}
    distinct = list(dict.fromkeys(blanks.values()))
    tiled = [blank for blank in distinct if blank.part.is_piece or blank.part.kind == Kind.PLAQUE]
    features = fitted_features(job.print, tiled, kit.edge, warnings)
    reach = hypot(bed.width, bed.height) if bed else 0

    def solid(blank: Blank) -> Solid:
        part, thickness = blank
        if job.print.panel and kit.assembly:
            return plaque_solid(job.print.panel, part, kit.assembly, features[blank], gap=job.gap, reach=reach)
        if part.is_piece:
            return sound_solid(part.name, partial(piece_volumes, part, features[blank]), reach)
        if part.kind == Kind.TRAY:
            floor = job.print.tray.floor
            bevel = tray_bevel(part, floor, job.print.bottom_chamfer, warnings)
            tray = partial(tray_volume, part, floor=floor, height=thickness, bevel=bevel)
            return sound_solid(part.name, lambda nudge: [tray(nudge=nudge)], reach)
        return sound_solid(part.name, lambda nudge: [prism(part.finished, 0, thickness)], reach)

    built = {blank: solid(blank) for blank in counted("Building solids", distinct)}
    plan.solids = {lot: built[blank] for lot, blank in blanks.items()}

    plan.plates = _plates(kit, bed) if bed else []
    return plan


def _plates(kit: Kit, bed: Bed) -> list[Plate]:
    plates, corner = [], complex(bed.margin, bed.margin)
    for material in kit.job.materials:
        # The tray is the printed form of the frame and its backing.
        lots = [lot for lot in kit.printed if lot.material == material and (lot.part.is_piece or not lot.part.is_cut)]
        items = [Item(lot.part.name, lot.part.finished, lot.total) for lot in lots]
        for number, sheet in enumerate(nest(items, usable(bed), bed.spacing, "print.bed") if items else [], 1):
            instances = [Instance(lots[spot.item], spot.angle, spot.origin + corner) for spot in sheet.spots]
            plates.append(Plate(material, number, instances))
    return plates
