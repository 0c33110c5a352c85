"""A job worked out in full, and the name under which each drawing and solid is saved."""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from fabricate.job.names import distinct_file_names
from fabricate.laser.drawing import Drawing
from fabricate.laser.plan import Cutting
from fabricate.parts.kit import Kit
from fabricate.parts.lots import Lot
from fabricate.parts.part import numbered_names

if TYPE_CHECKING:  # a job without solids does not load the mesh libraries
    from fabricate.solids.plan import Printing
    from fabricate.solids.plates import Plate

TOOLS = "tools"  # in place of a material's name


@dataclass(frozen=True)
class Product:
    kit: Kit
    cutting: Cutting
    printing: "Printing | None"

    @property
    def plates(self) -> "list[Plate]":
        return self.printing.plates if self.printing else []

    @cached_property
    def _material_stems(self) -> dict[str | None, str]:
        """None stands for tools. A material of that name keeps it, and theirs gets an underscore."""
        materials = self.kit.job.materials
        stems: dict[str | None, str] = dict(distinct_file_names(materials).items())
        taken = {stem.casefold() for stem in stems.values()}
        stems[None] = TOOLS
        while stems[None] in taken:
            stems[None] += "_"
        return stems

    def _numbered(self, materials: list[str | None]) -> list[str]:
        """Stems for sheets or plates, given the material of each."""
        stems = self._material_stems
        return [
            name
            for material in dict.fromkeys(materials)
            for name in numbered_names(stems[material], materials.count(material), always=True)
        ]

    @cached_property
    def sheet_names(self) -> list[str]:
        return self._numbered([sheet.material for sheet in self.cutting.sheets])

    @cached_property
    def plate_names(self) -> list[str]:
        return self._numbered([plate.material for plate in self.plates])

    @cached_property
    def drawings(self) -> dict[str, Drawing]:
        """By path without its suffix."""
        cutting = self.cutting
        drawings = {}
        if cutting.in_place:
            drawings["cut"] = cutting.in_place
        panel_names = numbered_names("panels/panel", len(cutting.panels), always=True)
        drawings.update(zip(panel_names, cutting.panels, strict=True))
        # Sheets that are nested only to be priced have no drawings.
        for name, drawing in zip(self.sheet_names, cutting.sheet_drawings, strict=False):
            drawings[f"sheets/{name}"] = drawing
        for part, drawing in cutting.parts.items():
            drawings[f"parts/{part.name}"] = drawing
        return drawings

    def _solid_names(self, trait: Mapping[Lot, Hashable]) -> dict[Lot, str]:
        """The part's name, and the material's too where lots of one part differ in a trait."""
        seen = defaultdict(set)
        for lot, value in trait.items():
            seen[lot.part].add(value)
        names = {}
        for lot in trait:
            names[lot] = lot.part.name
            if len(seen[lot.part]) > 1:
                names[lot] += f".{self._material_stems[lot.material]}"
        return names

    @cached_property
    def stl_paths(self) -> dict[Lot, str]:
        thickness = self.printing.thickness if self.printing and "stl" in self.kit.job.exports else {}
        return {lot: f"stl/{name}.stl" for lot, name in self._solid_names(thickness).items()}

    @cached_property
    def threemf_paths(self) -> dict[Lot, str]:
        """A 3MF carries its material's color, so materials do not share one."""
        lots = self.printing.solids if self.printing and "3mf" in self.kit.job.exports else {}
        return {lot: f"3mf/{name}.3mf" for lot, name in self._solid_names({lot: lot.material for lot in lots}).items()}

    def file_of(self, lot: Lot) -> str:
        """The file that has the part alone, or else the first that has it at all."""
        suffix = "dxf" if "dxf" in self.kit.job.exports else "svg"
        if lot.part in self.cutting.parts:
            return f"parts/{lot.part.name}.{suffix}"
        if own := self.stl_paths.get(lot) or self.threemf_paths.get(lot):
            return own
        for name, sheet in zip(self.sheet_names, self.cutting.sheets, strict=True):
            if self.cutting.sheet_drawings and lot in sheet.lots:
                return f"sheets/{name}.{suffix}"
        for name, plate in zip(self.plate_names, self.plates, strict=True):
            if lot in plate.lots:
                return f"plates/{name}.3mf"
        return f"cut.{suffix}" if self.cutting.in_place else ""
