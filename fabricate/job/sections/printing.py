"""The keys of the printer's files."""

from typing import Annotated, Literal

from pydantic import AfterValidator, PlainSerializer

from fabricate.job.fields import (
    Angle,
    Color,
    Flag,
    Length,
    Percent,
    Section,
    Size,
    key,
    one_of,
    section,
)
from fabricate.job.sections.materials import Stock

_ReliefStyle = Literal["groove", "ridge", "inlay", "none"]
_MoldStyle = Literal["cavity", "master"]


def _between(low: float, high: float, unit: str = " mm") -> AfterValidator:
    def checked(value: float) -> float:
        if not low <= value <= high:
            raise ValueError(f"{value:g}{unit} is out of range; give from {low:g} to {high:g}{unit}")
        return value

    return AfterValidator(checked)


# Written with its sign, so that a small percentage cannot be taken for a fraction.
_Shrinkage = Annotated[Percent, _between(0, 50, "%"), PlainSerializer(lambda percent: f"{percent:.15g}%")]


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


class Forming(Section):
    """What cutters and molds have in common."""

    shrinkage: _Shrinkage = key(0.0, "Linear, as a share of the wet size")

    @property
    def wet_scale(self) -> float:
        """The wet size of a finished length of 1."""
        return 1 / (1 - self.shrinkage / 100)


class Cutter(Forming):
    height: Annotated[Size, _between(4, 300)] | None = key(None, "From the flange's back to the tip")
    wall: Annotated[Size, _between(0.4, 10)] = key(1.2, "Thickness of the blade")
    tip: Annotated[Size, _between(0.2, 10)] | None = key(None, "Thickness to which the blade tapers")
    flange: Annotated[Size, _between(1, 50)] = key(6.0, "How far the flange stands out from the blade")
    clearance: Annotated[Size, _between(0.1, 5)] = key(0.4, "Between the pusher and the blade, all round")
    edge_parts: Flag = key(False, "Make cutters for edge parts too")


class Mold(Forming):
    style: Annotated[_MoldStyle, one_of(_MoldStyle)] = key("cavity", "cavity to cast in, or master to make a mold from")
    draft: Annotated[Angle, _between(0, 30, "°")] = key(3.0, "By which the side leans in toward the face")
    wall: Annotated[Size, _between(0.8, 50)] = key(3.0, "Least thickness of the printed walls and floor")
    cover: Annotated[Size, _between(2, 200)] = key(15.0, "Of plaster or silicone, around and over a master")
    edge_parts: Flag = key(True, "Make molds for edge parts too")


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
    cutter: Cutter | None = key(None, "Print a clay cutter and a pusher for each tile")
    mold: Mold | None = key(None, "Print a mold for each piece")

    @property
    def makes_tools(self) -> bool:
        return bool(self.cutter or self.mold)
