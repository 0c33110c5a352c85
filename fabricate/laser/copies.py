"""The copies that a material's sheets must hold, and which of them are cut alike."""

from typing import NamedTuple

import numpy as np

from fabricate.job.sections.materials import Material
from fabricate.parts.assembly import Assembly
from fabricate.parts.lots import Lot
from fabricate.parts.part import Kind, Part

SPARE = -1
_ANGLE_DIGITS = 9  # angles that agree this far are one


class Copy(NamedTuple):
    """A part on a sheet: perhaps mirrored in its x axis, then turned, then moved."""

    lot: Lot
    face: int  # its place in the assembly, or SPARE
    mirrored: bool
    angle: float
    origin: complex


class Wanted(NamedTuple):
    """A copy that has no place yet."""

    lot: Lot
    face: int
    mirrored: bool


def alike(
    lots: list[Lot], material: Material, assembly: Assembly | None, decoration: tuple[str, ...]
) -> dict[tuple[Part, float | None], list[Wanted]]:
    """A material's copies, grouped by the outline that is cut and the angle that the grain asks for."""
    # Turned over, a part would have its engraving underneath.
    may_mirror = material.two_sided and not decoration
    common_hand = next((lot.part for lot in lots if lot.part.kind == Kind.TILE and not lot.part.flipped), None)
    groups: dict[tuple[Part, float | None], list[Wanted]] = {}
    for lot in lots:
        part = lot.part
        if may_mirror and common_hand and part.kind == Kind.TILE and part.flipped:
            part = common_hand
        mirrored = part is not lot.part
        for face, angle in _faces_and_angles(lot, assembly, in_id_order="ids" in decoration):
            along_grain = None
            if material.grain and assembly:
                along_grain = round((-angle if mirrored else angle) % 180, _ANGLE_DIGITS)
            groups.setdefault((part, along_grain), []).append(Wanted(lot, face, mirrored))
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
