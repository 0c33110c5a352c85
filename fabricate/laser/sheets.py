"""Loose parts: nested on stock, or one a file."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fabricate.arrays import Points, box_corners, turn
from fabricate.dividing.blocks import usable
from fabricate.geometry import GRID, moved, rings_of
from fabricate.job.sections.laser import Laser
from fabricate.job.sections.materials import Material, Stock
from fabricate.laser.drawing import Drawing, Paths
from fabricate.laser.engraving import chained, grid_layers, grid_strokes
from fabricate.laser.labels import labels_in_circles
from fabricate.laser.own_cuts import inside_out
from fabricate.laser.tabs import broken_at, require_room, tabs_on_loops
from fabricate.nesting.nest import Item, nest
from fabricate.parts.assembly import Assembly
from fabricate.parts.kit import Kit
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind, Part

SPARE = -1
_ON_PATH = 10 * GRID  # a tab this near to a path is on it
_ANGLE_DIGITS = 9  # angles that agree this far are one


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
    lower_left, _ = box_corners(outer)
    return Drawing.of({"CUT": Paths.loops([*holes, outer]).moved(to=-lower_left)})


def nested_sheets(kit: Kit, stock: Stock) -> list[NestedSheet]:
    job = kit.job
    kerf = job.laser.kerf
    margin = complex(stock.margin, stock.margin)
    sheets = []
    for name, material in job.materials.items():
        lots = [lot for lot in kit.lots if lot.material == name and lot.part.is_cut]
        if not lots:
            continue
        groups = _alike(lots, material, kit.assembly, job.decoration)
        items = [
            Item(part.name, part.tool_path(kerf), len(members), angle) for (part, angle), members in groups.items()
        ]
        waiting = [iter(members) for members in groups.values()]
        for number, sheet in enumerate(nest(items, usable(stock), job.laser.spacing, "laser.sheet"), 1):
            copies = [Copy(*next(waiting[spot.item]), spot.angle, spot.origin + margin) for spot in sheet.spots]
            offcut = max(stock.width - stock.margin - sheet.used_width - kerf / 2, 0)
            sheets.append(NestedSheet(material=name, number=number, stock=stock, copies=copies, offcut_width=offcut))
    return sheets


class _Wanted(NamedTuple):
    """A copy that has no place yet."""

    lot: Lot
    face: int
    mirrored: bool


def _alike(
    lots: list[Lot], material: Material, assembly: Assembly | None, decoration: tuple[str, ...]
) -> dict[tuple[Part, float | None], list[_Wanted]]:
    """A material's copies, grouped by the outline that is cut and the angle that the grain asks for."""
    # Turned over, a part would have its engraving underneath.
    may_mirror = material.two_sided and not decoration
    common_hand = next((lot.part for lot in lots if lot.part.kind == Kind.TILE and not lot.part.flipped), None)
    groups: dict[tuple[Part, float | None], list[_Wanted]] = {}
    for lot in lots:
        part = lot.part
        if may_mirror and common_hand and part.kind == Kind.TILE and part.flipped:
            part = common_hand
        mirrored = part is not lot.part
        for face, angle in _faces_and_angles(lot, assembly, in_id_order="ids" in decoration):
            along_grain = None
            if material.grain and assembly:
                along_grain = round((-angle if mirrored else angle) % 180, _ANGLE_DIGITS)
            groups.setdefault((part, along_grain), []).append(_Wanted(lot, face, mirrored))
    return groups


def _faces_and_angles(lot: Lot, assembly: Assembly | None, *, in_id_order: bool) -> list[tuple[int, float]]:
    """Where each copy goes in the assembly, and how it is turned there. Spares take the others' angles in turn."""
    if assembly is None or len(lot.faces) == 0:
        return [(SPARE, 0.0)] * lot.total
    faces = lot.faces
    if in_id_order and lot.part.is_piece:
        faces = faces[np.argsort(assembly.ids[faces])]
    angles = np.resize(assembly.angle[faces], lot.total)
    spares = [SPARE] * (lot.total - len(faces))
    return list(zip(faces.tolist() + spares, angles.tolist(), strict=True))


def sheet_drawing(
    sheet: NestedSheet, laser: Laser, *, edge: float, assembly: Assembly | None, decoration: tuple[str, ...]
) -> Drawing:
    cut = _loops(sheet.copies, laser.kerf)
    if laser.tabs:
        require_room(laser.tabs.width, laser.kerf, edge)
        cut = broken_at(cut, tabs_on_loops(cut, edge), _ON_PATH, laser.tabs.width + laser.kerf)
    page = (0, 0, sheet.stock.width, sheet.stock.height)
    return Drawing.of(_engraving(sheet.copies, assembly, decoration) | {"CUT": cut}, page)


def _loops(copies: list[Copy], kerf: float) -> Paths:
    rings = {part: rings_of(part.tool_path(kerf)) for part in {copy.lot.part for copy in copies}}
    plain: list[Paths] = []  # parts without holes
    others: list[Paths] = []
    for copy in copies:
        own = [_mirrored(ring) if copy.mirrored else ring for ring in rings[copy.lot.part]]
        loops = [Paths.loops([ring]).moved(turn(copy.angle), copy.origin) for ring in own]
        if len(loops) == 1:
            plain += loops
        else:
            others += loops
    return inside_out(plain, others)


def _mirrored(ring: Points) -> Points:
    """In the x axis, with the material still on its left."""
    return ring.conj()[::-1]


def _engraving(copies: list[Copy], assembly: Assembly | None, decoration: tuple[str, ...]) -> dict[str, Paths]:
    parts = {copy.lot.part for copy in copies}
    strokes = {part: {layer: chained(ends) for layer, ends in part.strokes.items()} for part in parts}
    grid = grid_layers(assembly, decoration) if assembly else {}
    layers: dict[str, list[Paths]] = {}
    for copy in copies:
        part = copy.lot.part
        own = dict(strokes[part])
        if assembly and copy.face != SPARE and part.is_piece:
            turn_back = assembly.spin[copy.face].conjugate()
            origin = assembly.origin[copy.face]
            if grid:
                crossing = grid_strokes(grid, moved(part.nominal, assembly.angle[copy.face], origin))
                own |= {layer: Paths.rows((ends - origin) * turn_back) for layer, ends in crossing.items()}
            if "ids" in decoration:
                own["LABELS"] = _label(part, str(assembly.ids[copy.face]), turn_back)
        for layer, paths in own.items():
            layers.setdefault(layer, []).append(paths.moved(turn(copy.angle), copy.origin))
    return {layer: Paths.chain(several).with_little_travel() for layer, several in layers.items()}


def _label(part: Part, text: str, spin: complex) -> Paths:
    """Upright once the piece is laid, so that the number also shows which way up it goes."""
    center, radius = part.widest
    return labels_in_circles([text], np.array([center]), np.array([radius]), np.array([spin]))
