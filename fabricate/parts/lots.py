"""Lots: the copies of one part in one material."""

from dataclasses import dataclass, field

import numpy as np

from fabricate.arrays import Ints
from fabricate.parts.assembly import Assembly
from fabricate.parts.part import Part


@dataclass(frozen=True, eq=False)
class Lot:
    """One row of the BOM."""

    part: Part
    material: str
    quantity: int
    spares: int = 0
    faces: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))  # its places in the assembly; empty without one

    @property
    def total(self) -> int:
        return self.quantity + self.spares


def lots_of(assembly: Assembly, material_names: list[str]) -> list[Lot]:
    lots = []
    for part, faces in assembly.by_part(np.arange(assembly.network.count)):
        for material in np.unique(assembly.material[faces]).tolist():
            own = faces[assembly.material[faces] == material]
            lots.append(Lot(part, material_names[material], len(own), faces=own))
    return lots
