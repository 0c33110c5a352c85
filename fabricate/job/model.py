"""The keys of a job. Lengths are millimeters, and each description is the line that editors and the reference show."""

from typing import Annotated, Any, Literal

from pydantic import Field

from fabricate.job.fields import (
    LIST,
    Among,
    Amount,
    Angle,
    Area,
    Color,
    Count,
    Density,
    File,
    Flag,
    Length,
    Name,
    Offset,
    Percent,
    Place,
    Ring,
    Section,
    Seed,
    Size,
    one_of,
    whole,
)
from fabricate.tiling.families import (
    DECORATIONS,
    DEFAULT_VARIANT,
    MOST_ORIENTATIONS,
    TYPE_NAMES,
    VARIANT_NAMES,
    prototile_of,
)
from fabricate.tiling.family import Choice, Prototile

FORMAT = 1
DEFAULT_THICKNESS = 3.0
USUAL_MAX_TILES = 2_000_000

Units = Literal["mm", "cm", "m", "in"]
_DrawingUnits = Literal["mm", "cm", "m", "in", "ft", "px", "pt"]
_MmOrInches = Literal["mm", "in"]
_TileName = Annotated[str, Among(VARIANT_NAMES)]
_RegionShape = Literal["rectangle", "circle", "hexagon", "polygon", "file"]
_Reading = Literal["outlines", "painted"]
_Boundary = Literal["inside", "cover", "clip"]
_SmallAction = Literal["merge", "keep", "drop"]
_Goal = Literal["most_tiles", "fewest_small_pieces"]
_Varied = Literal["offsets", "position", "rotation"]
_Decoration = Annotated[str, Among((*DECORATIONS, "ids"))]
_Type = Annotated[str, Among(TYPE_NAMES)]
_SpareForm = Literal["each_part", "whole_tiles"]
_LaserLayout = Literal["assembled", "sheets", "parts"]
_DxfVersion = Literal["R2000", "R12"]
_Preset = Literal["default", "lightburn", "trotec", "ponoko"]
_ReliefStyle = Literal["groove", "ridge", "inlay", "none"]
_ColorBy = Literal["type", "orientation", "material"]
_Paper = Literal["A4", "Letter"]
_Export = Literal["dxf", "svg", "stl", "3mf", "bom", "tiles", "preview", "map"]


def _key(default: Any, description: str) -> Any:
    return Field(default, description=description)


def _section(kind: type[Section], description: str, **keys: Any) -> Any:
    """Made on demand: for a ready-made default, the schema would need a serializer that is not built yet."""
    return Field(default_factory=lambda: kind.model_construct(**keys), description=description)


class Parameters(Section):
    d0: Offset | None = _key(None, "First offset of the tiling, read exactly: 0.123 or 2/7")
    d1: Offset | None = _key(None, "Second offset")
    seed: Seed | None = _key(None, "A whole number that stands for both offsets")
    mirror: Flag = _key(False, "Exchange the roles of flipped and unflipped tiles")
    rotation: Angle = _key(0.0, "Degrees anticlockwise, about the region's middle")
    shift: Place | None = _key(None, "Added to region.at; the line that pins a search has it")

    @property
    def choice(self) -> Choice:
        return Choice(self.d0, self.d1, self.seed)


class Variant(Section):
    shorthand = "name"
    name: _TileName | None = _key(None, "hat or turtle")
    a: Amount | None = _key(None, "With b, the ratio of Tile(a, b)")
    b: Amount | None = _key(None, "With a, the ratio of Tile(a, b)")


class Scale(Section):
    shorthand = "edge"
    edge: Size | None = _key(None, "The tile's shorter non-zero edge")
    width: Size | None = _key(None, "The tile's greatest extent")
    area: Area | None = _key(None, "The tile's area")


class SmallPieces(Section):
    shorthand = "action"
    action: Annotated[_SmallAction, one_of(_SmallAction)] = _key("merge", "merge into a neighbor, keep or drop")
    min_share: Percent = _key(10.0, "A clipped piece with less of a tile's area is small")
    min_width: Length | None = _key(None, "A clipped piece that holds no circle this wide is small")


class Region(Section):
    shape: Annotated[_RegionShape, one_of(_RegionShape)] = _key(..., "rectangle, circle, hexagon, polygon or file")
    width: Size | None = _key(None, "Of a rectangle; or the width to which a drawing is scaled")
    height: Size | None = _key(None, "Of a rectangle")
    corner_radius: Length | None = _key(None, "Of a rectangle")
    diameter: Size | None = _key(None, "Of a circle")
    across_flats: Size | None = _key(None, "Of a hexagon, whose flats are at the top and the bottom")
    points: Ring | None = _key(None, "Corners of a polygon")
    holes: Annotated[tuple[Ring, ...], LIST] | None = _key(None, "Holes in a polygon, each a list of corners")
    path: File | None = _key(None, "A DXF or SVG drawing")
    layer: Annotated[tuple[Name, ...], LIST] = _key((), "Read only these layers of the drawing")
    element: Name | None = _key(None, "Read only the element with this SVG id, DXF handle or block name")
    units: Annotated[_DrawingUnits, one_of(_DrawingUnits)] | None = _key(None, "The drawing's own units")
    read: Annotated[_Reading, one_of(_Reading)] | None = _key(None, "outlines, or the area that is painted")
    tolerance: Size = _key(0.01, "How closely curves are followed, and how far apart loose ends may be")
    at: Place = _key((0.0, 0.0), "The point of the infinite tiling under the region's middle")
    boundary: Annotated[_Boundary, one_of(_Boundary)] = _key("inside", "inside, cover or clip")
    small_pieces: SmallPieces = _section(SmallPieces, "What becomes of small clipped pieces")


class Search(Section):
    shorthand = "tries"
    tries: Annotated[int, whole(1, 100_000)] = _key(200, "How many placements to try")
    seed: Seed = _key(0, "Another seed tries other placements")
    goal: Annotated[_Goal, one_of(_Goal)] = _key("most_tiles", "most_tiles or fewest_small_pieces")
    vary: Annotated[tuple[Annotated[_Varied, one_of(_Varied)], ...], LIST] = _key(
        ("offsets", "position", "rotation"), "Any of offsets, position and rotation"
    )


class Frame(Section):
    shorthand = "min_width"
    min_width: Size = _key(..., "The frame is nowhere thinner than this")
    material: Name | None = _key(None, "The frame's material")
    backing: Flag = _key(False, "Add a plate of the region's shape to glue the frame to")
    backing_material: Name | None = _key(None, "The backing plate's material")


class Material(Section):
    types: Annotated[tuple[_Type, ...], LIST] | None = _key(None, "The tile types it takes")
    orientations: Annotated[tuple[Annotated[int, whole(0, MOST_ORIENTATIONS - 1)], ...], LIST] | None = _key(
        None, "The orientations it takes: 0, 1, 2"
    )
    thickness: Size | None = _key(None, "Of the stock")
    color: Color | None = _key(None, "In previews, the map and 3MF")
    two_sided: Flag = _key(False, "Both faces look alike, so parts may be mirrored on a sheet")
    grain: Flag = _key(False, "Turn parts on the sheet so that its x runs along the finished piece's x")
    density: Density | None = _key(None, "In g/cm3, for mass")
    price_per_sheet: Amount | None = _key(None, "Cost by the sheets to buy")
    price_per_m2: Amount | None = _key(None, "Cost by the area of the parts")
    price_per_kg: Amount | None = _key(None, "Cost by the mass of the parts")


class Spares(Section):
    shorthand = "percent"
    percent: Percent = _key(..., "The share of extra pieces, rounded up for each row of the BOM")
    form: Annotated[_SpareForm, one_of(_SpareForm)] | None = Field(
        None, alias="as", description="each_part, or whole_tiles from which edge pieces can be cut"
    )


class Stock(Section):
    width: Size = _key(..., "Along x")
    height: Size = _key(..., "Along y")
    margin: Length = _key(5.0, "Kept clear along each edge")


class Bed(Stock):
    spacing: Size = _key(2.0, "Between parts on a plate")


class Tabs(Section):
    shorthand = "width"
    width: Size = _key(0.3, "Of the material left standing in each tab")


class Colors(Section):
    kites: Color | None = _key(None, "Of the layer KITES")
    center_a: Color | None = _key(None, "Of the layer CENTER_A")
    center_b: Color | None = _key(None, "Of the layer CENTER_B")
    center_triangles: Color | None = _key(None, "Of the layer CENTER_TRIANGLES")
    grid_black: Color | None = _key(None, "Of the layer GRID_BLACK")
    grid_blue: Color | None = _key(None, "Of the layer GRID_BLUE")
    labels: Color | None = _key(None, "Of the layer LABELS")
    cut: Color | None = _key(None, "Of the layer CUT")
    outline: Color | None = _key(None, "Of the layer OUTLINE")


class Laser(Section):
    kerf: Length = _key(0.2, "Full width of the cut; 0 for a service that compensates by itself")
    layouts: Annotated[tuple[Annotated[_LaserLayout, one_of(_LaserLayout)], ...], LIST] = _key(
        ("assembled",), "Any of assembled, sheets and parts"
    )
    sheet: Stock | None = _key(None, "The stock to nest on, and the largest panel")
    spacing: Length = _key(2.0, "Between tool paths on a sheet")
    tabs: Tabs | None = _key(None, "Leave bridges that hold the pieces in the sheet")
    units: Annotated[_MmOrInches, one_of(_MmOrInches)] = _key("mm", "Of the DXF: mm or in")
    dxf_version: Annotated[_DxfVersion, one_of(_DxfVersion)] = _key("R2000", "R2000, or R12 for old controllers")
    preset: Annotated[_Preset, one_of(_Preset)] = _key("default", "Layer colors: default, lightburn, trotec or ponoko")
    colors: Colors = _section(Colors, "Layer colors that override the preset")


class Relief(Section):
    shorthand = "style"
    style: Annotated[_ReliefStyle, one_of(_ReliefStyle)] = _key("groove", "groove, ridge, inlay or none")
    width: Size | None = _key(None, "Of a line; center lines of class B are half as wide")
    depth: Size | None = _key(None, "Of a groove or an inlay; the height of a ridge")
    color: Color = _key("#202020", "Of an inlay")


class Magnet(Section):
    diameter: Size = _key(..., "Of the pocket, clearance included")
    depth: Size = _key(..., "Of the pocket")


class Tray(Section):
    floor: Size = _key(2.0, "Thickness under the tiles")
    depth: Size | None = _key(None, "Of the pocket")


class Plaque(Section):
    groove_width: Size | None = _key(None, "Of the grooves along the joints")
    groove_depth: Size | None = _key(None, "Of those grooves")


class Print(Section):
    thickness: Size | None = _key(None, "Of printed tiles")
    chamfer: Length = _key(0.0, "45° bevel on the top edge")
    bottom_chamfer: Length = _key(0.0, "45° bevel on the bottom edge, against elephant's foot")
    relief: Relief = _section(Relief, "How decoration appears on solids")
    mark_flipped: Flag = _key(False, "Sink a dot into the face of flipped tiles")
    magnet: Magnet | None = _key(None, "A pocket in the underside, where the part is widest")
    tray: Tray = _section(Tray, "The printed form of the frame")
    panel: Plaque | None = _key(None, "Print the whole tiling as one solid, in place of loose pieces")
    bed: Bed | None = _key(None, "The printer's bed; giving it asks for plates")


class Preview(Section):
    color_by: Annotated[_ColorBy, one_of(_ColorBy)] | None = _key(None, "type, orientation or material")


class Map(Section):
    paper: Annotated[_Paper, one_of(_Paper)] = _key("A4", "A4 or Letter")
    templates: Flag = _key(False, "Add each edge part at 1:1, for cutting by hand")


class Job(Section):
    format: Annotated[int, whole(1, 10**6)] = _key(FORMAT, "The version of the job format")
    extends: Annotated[tuple[Name, ...], LIST] = _key((), "Profiles whose keys this job takes unless it has its own")
    name: Name = _key(..., "Names the output folder")
    units: Annotated[Units, one_of(Units)] = _key("mm", "Of bare lengths: mm, cm, m or in")
    report_units: Annotated[_MmOrInches, one_of(_MmOrInches)] | None = _key(None, "Of what people read: mm or in")
    parameters: Parameters = _section(Parameters, "Which of the infinitely many tilings")
    variant: Variant = _section(Variant, "The tile: hat, turtle or {a, b}", name=DEFAULT_VARIANT)
    scale: Scale = _key(..., "The tile's size: an edge, {width} or {area}")
    region: Region | None = _key(None, "The area to tile")
    quantities: dict[str, dict[str, Count]] | None = _key(None, "In place of a region: how many of each whole tile")
    search: Search | None = _key(None, "Try many placements and keep the best")
    frame: Frame | None = _key(None, "Make the rest of the region a part")
    decoration: Annotated[tuple[_Decoration, ...], LIST] = _key(
        (), "Any of kites, center_lines, center_triangles, grid_lines and ids"
    )
    materials: dict[str, Material] = Field(
        default_factory=lambda: {"default": Material.model_construct()},
        description="What the parts are made of, by name",
    )
    neighbors_differ: Flag = _key(False, "Deal out four or more materials so that no two neighbors match")
    spares: Spares = _section(Spares, "Extra pieces", percent=0.0)
    laser: Laser = _section(Laser, "DXF and SVG")
    gap: Length = Field(
        default_factory=lambda given: given["laser"].kerf if "laser" in given else 0.0,
        description="Between finished neighbors: play or grout",
    )
    print: Print = _section(Print, "STL and 3MF")
    preview: Preview = _section(Preview, "preview.svg")
    map: Map = _section(Map, "map.pdf")
    exports: Annotated[tuple[Annotated[_Export, one_of(_Export)], ...], LIST] = _key(
        ("dxf", "stl", "bom", "preview"), "Any of dxf, svg, stl, 3mf, bom, tiles, preview and map"
    )
    max_tiles: Annotated[int, whole(1, 10**8)] = _key(USUAL_MAX_TILES, "Refuse a job with more tiles than this")

    @property
    def prototile(self) -> Prototile:
        variant = self.variant
        return prototile_of(variant.name or (variant.a or 0, variant.b or 0), self.parameters.mirror)

    @property
    def draws(self) -> bool:
        """Whether there are files for a laser."""
        return bool({"dxf", "svg"} & set(self.exports) and self.laser.layouts)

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
        """Of the summary, the previews and the map."""
        return self.report_units or ("in" if self.units == "in" else "mm")

    def stock_thickness(self, material: str) -> float:
        return self.materials[material].thickness or self.print.thickness or DEFAULT_THICKNESS

    def print_thickness(self, material: str) -> float:
        return self.print.thickness or self.stock_thickness(material)
