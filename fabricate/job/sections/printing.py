"""The keys of the printer's files."""

from typing import Annotated, Literal

from fabricate.job.fields import (
    Color,
    Flag,
    Length,
    Section,
    Size,
    key,
    one_of,
    section,
)
from fabricate.job.sections.materials import Stock

_ReliefStyle = Literal["groove", "ridge", "inlay", "none"]


class Bed(Stock):
    spacing: Size = key(2.0, "Between parts on a plate")


class Relief(Section):
    shorthand = "style"
    style: Annotated[_ReliefStyle, one_of(_ReliefStyle)] = key("groove", "groove, ridge, inlay or none")
    width: Size | None = key(None, "Of a line; center lines of class B are half as wide")
    depth: Size | None = key(None, "Of a groove or an inlay; the height of a ridge")
    color: Color = key("#202020", "Of an inlay")


class Magnet(Section):
    diameter: Size = key(..., "Of the pocket, clearance included")
    depth: Size = key(..., "Of the pocket")


class Tray(Section):
    floor: Size = key(2.0, "Thickness under the tiles")
    depth: Size | None = key(None, "Of the pocket")


class Plaque(Section):
    groove_width: Size | None = key(None, "Of the grooves along the joints")
    groove_depth: Size | None = key(None, "Of those grooves")


class Print(Section):
    thickness: Size | None = key(None, "Of printed tiles")
    chamfer: Length = key(0.0, "45° bevel on the top edge")
    bottom_chamfer: Length = key(0.0, "45° bevel on the bottom edge, against elephant's foot")
    relief: Relief = section(Relief, "How decoration appears on solids")
    mark_flipped: Flag = key(False, "Sink a dot into the face of flipped tiles")
    magnet: Magnet | None = key(None, "A pocket in the underside, where the part is widest")
    tray: Tray = section(Tray, "The printed form of the frame")
    panel: Plaque | None = key(None, "Print the whole tiling as one solid, in place of loose pieces")
    bed: Bed | None = key(None, "The printer's bed; giving it asks for plates")
