"""The keys of what people look at."""

from typing import Annotated, Literal

from fabricate.job.fields import (
    Flag,
    Section,
    key,
    one_of,
)

_ColorBy = Literal["type", "orientation", "material"]
_Paper = Literal["A4", "Letter"]


class Preview(Section):
    color_by: Annotated[_ColorBy, one_of(_ColorBy)] | None = key(None, "type, orientation or material")


class Map(Section):
    paper: Annotated[_Paper, one_of(_Paper)] = key("A4", "A4 or Letter")
    templates: Flag = key(False, "Add each edge part at 1:1, for cutting by hand")
