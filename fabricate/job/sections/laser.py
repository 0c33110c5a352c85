"""The keys of the laser's files."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from fabricate.job.fields import (
    LIST,
    Color,
    Flag,
    Length,
    Section,
    Size,
    key,
    one_of,
    section,
)
from fabricate.job.sections.machine import Machine
from fabricate.job.sections.materials import Stock

_MmOrInches = Literal["mm", "in"]
_LaserLayout = Literal["assembled", "sheets", "parts"]
_DxfVersion = Literal["R2000", "R12"]
_Preset = Literal["default", "lightburn", "trotec", "ponoko"]


class Tabs(Section):
    shorthand = "width"
    width: Size = key(0.3, "Of the material left standing in each tab")


class Colors(Section):
    kites: Color | None = key(None, "Of the layer KITES")
    center_a: Color | None = key(None, "Of the layer CENTER_A")
    center_b: Color | None = key(None, "Of the layer CENTER_B")
    center_triangles: Color | None = key(None, "Of the layer CENTER_TRIANGLES")
    grid_black: Color | None = key(None, "Of the layer GRID_BLACK")
    grid_blue: Color | None = key(None, "Of the layer GRID_BLUE")
    metatiles: Color | None = key(None, "Of the layer METATILES")
    joints: Color | None = key(None, "Of the layer JOINTS")
    labels: Color | None = key(None, "Of the layer LABELS")
    cut: Color | None = key(None, "Of the layer CUT")
    outline: Color | None = key(None, "Of the layer OUTLINE")


class Laser(Section):
    kerf: Length = key(0.2, "Full width of the cut; 0 for a service that compensates by itself")
    layouts: Annotated[tuple[Annotated[_LaserLayout, one_of(_LaserLayout)], ...], LIST] = key(
        ("assembled",), "Any of assembled, sheets and parts"
    )
    sheet: Stock | None = key(None, "The stock to nest on, and the largest panel")
    spacing: Length = key(2.0, "Between tool paths on a sheet")
    share_cuts: Flag = key(False, "On sheets, whole tiles lie as a patch of the tiling and share their cuts")
    tabs: Tabs | None = key(None, "Leave bridges that hold the pieces in the sheet")
    arcs: Flag | None = key(None, "Write curves as true arcs")
    units: Annotated[_MmOrInches, one_of(_MmOrInches)] = key("mm", "Of the DXF: mm or in")
    dxf_version: Annotated[_DxfVersion, one_of(_DxfVersion)] = key("R2000", "R2000, or R12 for old controllers")
    preset: Annotated[_Preset, one_of(_Preset)] = key("default", "Layer colors: default, lightburn, trotec or ponoko")
    colors: Colors = section(Colors, "Layer colors that override the preset")
    machine: Machine | None = key(None, "Speeds and a price, for an estimate of the machine's time")

    @model_validator(mode="after")
    def _widen_default_tabs(self) -> Self:
        """A laser's tab would not hold against a router bit."""
        if self.tabs and "width" not in self.tabs.model_fields_set and self.kerf / 2 > self.tabs.width:
            return self.model_copy(update={"tabs": Tabs.model_construct(width=self.kerf / 2)})
        return self
