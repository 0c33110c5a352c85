"""Loose parts: nested on stock, or one a file."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fabricate.arrays import turn
from fabricate.dividing.blocks import usable
from fabricate.geometry import moved, rings_of
from fabricate.job.sections.materials import Stock
from fabricate.laser.drawing import Drawing, Paths
from fabricate.laser.engraving import chained, grid_layers, grid_strokes
from fabricate.laser.labels import labels_in_circles
from fabricate.laser.own_cuts import inside_out
from fabricate.laser.tabs import broken_at, require_room, tabs_on_loops
from fabricate.nesting.nest import Item, nest
from fabricate.parts.kit import Kit
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind, Part

SPARE = -1


class Copy(NamedTuple):
    """A part on a sheet: perhaps mirrored in its x axis, then turned, then moved."""

    lot: Lot
    face: int  # its place in the assembly, or SPARE
    mirrored: bool
    angle: float
    origin: complex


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


def part_drawing(part: Part, kerf: float) -> Drawing:
    """Holes first, with the lower left corner at the origin."""
    outer, *holes = rings_of(part.tool_path(kerf))
    return Drawing.of({"CUT": Paths.loops([*holes, outer]).moved(to=-complex(outer.real.min(), outer.imag.min()))})


def nested_sheets(kit: Kit, stock: Stock) -> list[NestedSheet]:
    job, sheets = kit.job, []
    for material in job.materials:
        groups = _alike(kit, material)
        if not groups:
            continue
        items = [
            Item(part.name, part.tool_path(job.laser.kerf), len(members), angle)
            for (part, angle), members in groups.items()
        ]
        waiting = [iter(members) for members in groups.values()]
        margin = complex(stock.margin, stock.margin)
        for number, sheet in enumerate(nest(items, usable(stock), job.laser.spacing, "laser.sheet"), 1):
            copies = [Copy(*next(waiting[spot.item]), spot.angle, spot.origin + margin) for spot in sheet.spots]
            offcut = max(stock.width - stock.margin - sheet.used_width - job.laser.kerf / 2, 0)
            sheets.append(NestedSheet(material, number, stock, copies, offcut))
    return sheets


def _alike(kit: Kit, name: str) -> dict[tuple[Part, float | None], list[tuple[Lot, int, bool]]]:
    """A material's copies, grouped by the outline that is cut and the angle that the grain asks for."""
    job, assembly = kit.job, kit.assembly
    material = job.materials[name]
    lots = [lot for lot in kit.lots if lot.material == name and lot.part.is_cut]
    # Turned over, a part would have its engraving underneath.
    may_mirror = material.two_sided and not job.decoration
    common_hand = next((lot.part for lot in lots if lot.part.kind == Kind.TILE and not lot.part.flipped), None)
    groups: dict[tuple[Part, float | None], list[tuple[Lot, int, bool]]] = {}
    for lot in lots:
        mirrored = bool(may_mirror and common_hand and lot.part.kind == Kind.TILE and lot.part.flipped)
        part = common_hand if mirrored and common_hand else lot.part
        faces = lot.faces
        if assembly and lot.part.is_piece and "ids" in job.decoration:
            faces = faces[np.argsort(assembly.ids[faces])]
        angles = np.resize(assembly.angle[faces], lot.total) if assembly and len(faces) else np.zeros(lot.total)
        for face, angle in zip(faces.tolist() + [SPARE] * (lot.total - len(faces)), angles.tolist(), strict=True):
            along_grain = round((-angle if mirrored else angle) % 180, 9) if material.grain and assembly else None
            groups.setdefault((part, along_grain), []).append((lot, face, mirrored))
    return groups


def sheet_drawing(kit: Kit, sheet: NestedSheet) -> Drawing:
    job, plain, others = kit.job, list[Paths](), list[Paths]()
    rings = {lot: rings_of(lot.part.tool_path(job.laser.kerf)) for lot in sheet.lots}
    for copy in sheet.copies:
        own = [ring.conj()[::-1] if copy.mirrored else ring for ring in rings[copy.lot]]
        loops = [Paths.loops([ring]).moved(turn(copy.angle), copy.origin) for ring in own]
        (plain if len(loops) == 1 else others).extend(loops)
    cut = inside_out(plain, others)
    if job.laser.tabs:
        require_room(job.laser.tabs.width, job.laser.kerf, kit.edge)
        cut = broken_at(cut, tabs_on_loops(cut, kit.edge), 1e-5, job.laser.tabs.width + job.laser.kerf)
    return Drawing.of(_engraving(kit, sheet.copies) | {"CUT": cut}, (0, 0, sheet.stock.width, sheet.stock.height))


def _engraving(kit: Kit, copies: list[Copy]) -> dict[str, Paths]:
    job, assembly = kit.job, kit.assembly
    strokes = {
        lot: {layer: chained(ends) for layer, ends in lot.part.strokes.items()} for lot in {copy.lot for copy in copies}
    }
    grid = grid_layers(assembly, job.decoration) if assembly else {}
    layers: dict[str, list[Paths]] = {}
    for copy in copies:
        own = dict(strokes[copy.lot])
        if assembly and copy.face != SPARE and copy.lot.part.is_piece:
            back, origin = assembly.spin[copy.face].conjugate(), assembly.origin[copy.face]
            crossing = (
                grid_strokes(grid, moved(copy.lot.part.nominal, assembly.angle[copy.face], origin)) if grid else {}
            )
            own |= {layer: Paths.rows((ends - origin) * back) for layer, ends in crossing.items()}
            if "ids" in job.decoration:
                # Upright once the piece is laid, so that the number also shows which way up it goes.
                center, radius = copy.lot.part.widest
                own["LABELS"] = labels_in_circles(
                    [str(assembly.ids[copy.face])], *map(np.array, ([center], [radius], [back]))
                )
        for layer, paths in own.items():
            layers.setdefault(layer, []).append(paths.moved(turn(copy.angle), copy.origin))
    return {layer: Paths.chain(several).with_little_travel() for layer, several in layers.items()}
