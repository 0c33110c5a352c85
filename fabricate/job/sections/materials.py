"""The keys of what parts are made of, and of how many."""

from typing import Annotated, Literal

from pydantic import Field

from fabricate.job.fields import (
    LIST,
    Among,
    Amount,
    Color,
    Density,
    Flag,
    Length,
    Percent,
    Section,
    Size,
    key,
    one_of,
    whole,
)
from fabricate.tiling.families import (
    MOST_ORIENTATIONS,
    TYPE_NAMES,
)

_Type = Annotated[str, Among(TYPE_NAMES)]
_SpareForm = Literal["each_part", "whole_tiles"]


class Material(Section):
    types: Annotated[tuple[_Type, ...], LIST] | None = key(None, "The tile types it takes")
    orientations: Annotated[tuple[Annotated[int, whole(0, MOST_ORIENTATIONS - 1)], ...], LIST] | None = key(
        None, "The orientations it takes: 0 to 2, or to 5 for the spectre"
    )
    thickness: Size | None = key(None, "Of the stock")
    color: Color | None = key(None, "In previews, the map and 3MF")
    two_sided: Flag = key(False, "Both faces look alike, so parts may be mirrored on a sheet")
    grain: Flag = key(False, "Turn parts on the sheet so that its x runs along the finished piece's x")
    density: Density | None = key(None, "In g/cm3, for mass")
    price_per_sheet: Amount | None = key(None, "Cost by the sheets to buy")
    price_per_m2: Amount | None = key(None, "Cost by the area of the parts")
    price_per_kg: Amount | None = key(None, "Cost by the mass of the parts")


class Spares(Section):
    shorthand = "percent"
    percent: Percent = key(..., "The share of extra pieces, rounded up for each row of the BOM")
    form: Annotated[_SpareForm, one_of(_SpareForm)] | None = Field(
        None, alias="as", description="each_part, or whole_tiles from which edge pieces can be cut"
    )


class Stock(Section):
    width: Size = key(..., "Along x")
    height: Size = key(..., "Along y")
    margin: Length = key(5.0, "Kept clear along each edge")
