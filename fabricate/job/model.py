"""A job: its top-level keys, and what follows from several of them."""

from typing import Annotated, Literal

from pydantic import Field

from fabricate.job.fields import (
    LIST,
    Among,
    Count,
    Flag,
    Length,
    Name,
    Section,
    key,
    one_of,
    section,
    whole,
)
from fabricate.job.sections.laser import Laser
from fabricate.job.sections.materials import Material, Spares
from fabricate.job.sections.pages import Map, Preview
from fabricate.job.sections.printing import Print
from fabricate.job.sections.region import Frame, Region, Search
from fabricate.job.sections.tiling import Parameters, Scale, Variant
from fabricate.tiling.families import (
    DECORATIONS,
    DEFAULT_VARIANT,
    prototile_of,
)
from fabricate.tiling.family import Prototile

FORMAT = 1
DEFAULT_THICKNESS = 3.0
USUAL_MAX_TILES = 2_000_000

Units = Literal["mm", "cm", "m", "in"]
_MmOrInches = Literal["mm", "in"]
_Decoration = Annotated[str, Among((*DECORATIONS, "ids"))]
_Pieces = Literal["tiles", "metatiles"]
_Export = Literal["dxf", "svg", "stl", "3mf", "bom", "tiles", "preview", "map", "guide"]


class Job(Section):
    format: Annotated[int, whole(1, 10**6)] = key(FORMAT, "The version of the job format")
    extends: Annotated[tuple[Name, ...], LIST] = key((), "Profiles whose keys this job takes unless it has its own")
    name: Name = key(..., "Names the output folder")
    units: Annotated[Units, one_of(Units)] = key("mm", "Of bare lengths: mm, cm, m or in")
    report_units: Annotated[_MmOrInches, one_of(_MmOrInches)] | None = key(None, "Of what people read: mm or in")
    parameters: Parameters = section(Parameters, "Which of the infinitely many tilings")
    variant: Variant = section(Variant, "The tile: hat, turtle, spectre or {a, b}", name=DEFAULT_VARIANT)
    pieces: Annotated[_Pieces, one_of(_Pieces)] = key("tiles", "tiles, or metatiles: clusters of one, two or four")
    scale: Scale = key(..., "The tile's size: an edge, {width} or {area}")
    region: Region | None = key(None, "The area to tile")
    quantities: dict[str, dict[str, Count]] | None = key(None, "In place of a region: how many of each whole tile")
    search: Search | None = key(None, "Try many placements and keep the best")
    frame: Frame | None = key(None, "Make the rest of the region a part")
    decoration: Annotated[tuple[_Decoration, ...], LIST] = key(
        (), "Any of kites, center_lines, center_triangles, grid_lines, metatiles and ids"
    )
    materials: dict[str, Material] = Field(
        default_factory=lambda: {"default": Material.model_construct()},
        description="What the parts are made of, by name",
    )
    neighbors_differ: Flag = key(False, "Deal out four or more materials so that no two neighbors match")
    spares: Spares = section(Spares, "Extra pieces", percent=0.0)
    laser: Laser = section(Laser, "DXF and SVG")
    gap: Length = Field(
        default_factory=lambda given: given["laser"].kerf if "laser" in given else 0.0,
        description="Between finished neighbors: play or grout",
    )
    rounding: Length = key(0.0, "The least radius of every corner of a finished part, inner and outer")
    print: Print = section(Print, "STL and 3MF")
    preview: Preview = section(Preview, "preview.svg")
    map: Map = section(Map, "map.pdf")
    exports: Annotated[tuple[Annotated[_Export, one_of(_Export)], ...], LIST] = key(
        ("dxf", "stl", "bom", "preview"), "Any of dxf, svg, stl, 3mf, bom, tiles, preview, map and guide"
    )
    max_tiles: Annotated[int, whole(1, 10**8)] = key(USUAL_MAX_TILES, "Refuse a job with more tiles than this")

    @property
    def single_tile(self) -> Prototile:
        variant = self.variant
        return prototile_of(variant.name or (variant.a or 0, variant.b or 0), self.parameters.mirror)

    @property
    def prototile(self) -> Prototile:
        """Of the pieces, with straight edges. A curve is laid on once the tile's size is known."""
        return self.single_tile.metatile() if self.pieces == "metatiles" else self.single_tile

    @property
    def draws(self) -> bool:
        """Whether there are files for a laser."""
        return bool({"dxf", "svg"} & set(self.exports) and self.laser.layouts)

    @property
    def writes_arcs(self) -> bool:
        if self.laser.arcs is None:
            return self.variant.curve is not None or self.rounding > 0
        return self.laser.arcs

    @property
    def cuts_in_place(self) -> bool:
        return self.draws and "assembled" in self.laser.layouts

    @property
    def nests(self) -> bool:
        """Whether parts are nested on sheets: to be cut, or only to count the sheets that are priced."""
        priced = any(material.price_per_sheet is not None for material in self.materials.values())
        return "sheets" in self.laser.layouts or (priced and not self.cuts_in_place)

    @property
    def prints(self) -> bool:
        """Whether there are files for a printer."""
        return bool({"stl", "3mf"} & set(self.exports) or self.print.bed)

    @property
    def shown_units(self) -> str:
        """Of the summary, the previews, the map and the guide."""
        return self.report_units or ("in" if self.units == "in" else "mm")

    def stock_thickness(self, material: str) -> float:
        return self.materials[material].thickness or self.print.thickness or DEFAULT_THICKNESS

    def print_thickness(self, material: str) -> float:
        return self.print.thickness or self.stock_thickness(material)
