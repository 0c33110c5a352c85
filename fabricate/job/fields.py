"""The kinds of value that a job's keys take: how each is read from text, and how it appears in JSON Schema."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_args

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    GetCoreSchemaHandler,
    GetJsonSchemaHandler,
    PlainSerializer,
    WithJsonSchema,
)
from pydantic.fields import FieldInfo
from pydantic.json_schema import JsonSchemaValue
from pydantic_core.core_schema import CoreSchema, literal_schema, no_info_before_validator_function

from fabricate.job import measures
from fabricate.job.faults import quoted, suggestion
from fabricate.job.text import Text, Tree

MAX_LENGTH = 1e7  # mm. A float64 there still resolves the 10⁻⁶ mm grid on which pieces are built.
MIN_LENGTH = 1e-4
MAX_EDGE_POINTS = 500

_SPELLINGS = {"centre": "center", "colour": "color", "neighbour": "neighbor", "metre": "meter", "grey": "gray"}
_UNIT_NAMES = {
    name: short
    for name, factor in measures.MILLIMETERS.items()
    for short in ("mm", "cm", "m", "in", "ft")
    if measures.MILLIMETERS[short] == factor
}
_COLORS = {
    "black": "#000000",
    "white": "#ffffff",
    "gray": "#808080",
    "red": "#ff0000",
    "green": "#00ff00",
    "blue": "#0000ff",
    "cyan": "#00ffff",
    "magenta": "#ff00ff",
    "yellow": "#ffff00",
    "orange": "#ff7f00",
}
TRUTH = dict.fromkeys(["true", "yes", "on"], True) | dict.fromkeys(["false", "no", "off"], False)
_NUMERIC = WithJsonSchema({"type": ["number", "string"]})


def folded(word: str) -> str:
    """A key or a choice, with case, separators and spelling made uniform."""
    word = re.sub(r"[\s-]+", "_", word.strip().casefold())
    for british, american in _SPELLINGS.items():
        word = word.replace(british, american)
    return word


class Section(BaseModel):
    """A mapping of a job. A single value in its place goes to the key `shorthand`, and `true` takes all defaults."""

    model_config = ConfigDict(frozen=True, defer_build=True, json_schema_extra={"additionalProperties": False})
    shorthand: ClassVar[str | None] = None

    @classmethod
    def fields_by_key(cls) -> dict[str, FieldInfo]:
        """A key that is a word of Python, such as `as`, has another name in the code."""
        return {field.alias or name: field for name, field in cls.model_fields.items()}

    @classmethod
    def __get_pydantic_json_schema__(cls, core_schema: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        schema = handler.resolve_ref_schema(handler(core_schema))
        # Any key may come from a profile, so no one file must have it.
        schema.pop("required", None)
        if cls.shorthand:
            schema["type"] = ["object", "number", "string", "boolean"]
        elif "region" not in cls.model_fields:
            schema["type"] = ["object", "boolean"]
        return schema


def key(default: object, description: str) -> Any:
    """Like pydantic's own Field, this stands where a value of the key's type would."""
    return Field(default, description=description)


def section(kind: type[Section], description: str, **keys: Any) -> Any:
    """Made on demand: for a ready-made default, the schema would need a serializer that is not built yet."""
    return Field(default_factory=lambda: kind.model_construct(**keys), description=description)


def _single(value: Tree) -> Text:
    if isinstance(value, dict | list):
        raise ValueError(f"this takes one value, not a {'list' if isinstance(value, list) else 'mapping'}")
    if value is None or not value.strip():
        raise ValueError("the value is missing; give one, or remove the key")
    return value


def _reader(read: Callable[[Text], object]) -> BeforeValidator:
    return BeforeValidator(lambda value: read(_single(value)))


def _within(read: Callable[[Text], float | Fraction], low: float, high: float, unit: str = "") -> BeforeValidator:
    def checked(text: Text) -> float | Fraction:
        value = read(text)
        if value < low:
            cause = "negative" if value < 0 <= low else "too small"
            raise ValueError(f"{quoted(text)} is {cause}; give {low:,.10g}{unit} or more")
        if value > high:
            raise ValueError(f"{quoted(text)} is too large; give {high:,.0f}{unit} or less")
        return value

    return _reader(checked)


def _length(text: Text) -> float:
    return measures.length(text, text.source.units)


def _plain_number(text: Text) -> float:
    return float(measures.number(text))


def _whole(text: Text) -> int:
    value = measures.number(text)
    if value.denominator != 1:
        raise ValueError(f"{quoted(text)} is not a whole number; write one such as 12")
    return int(value)


def _truth(text: Text) -> bool:
    if folded(text) not in TRUTH:
        raise ValueError(f"{quoted(text)} is neither true nor false; write one of those")
    return TRUTH[folded(text)]


def _color(text: Text) -> str:
    if folded(text) in _COLORS:
        return _COLORS[folded(text)]
    if not (digits := re.fullmatch("#?([0-9a-f]{6})|#([0-9a-f]{3})", folded(text))):
        raise ValueError(f'{quoted(text)} is not a color; write "#rrggbb" in quotes, or {suggestion(text, _COLORS)}')
    six_digits, three_digits = digits.groups()
    return "#" + (six_digits or "".join(2 * digit for digit in three_digits))


def file_path(text: Text) -> Path:
    """Relative to the file that names it. A job written on Windows may use backslashes."""
    written = text.source.folder / text
    try:
        return written if written.exists() else text.source.folder / text.replace("\\", "/")
    except OSError:
        return written


def _existing_file(text: Text) -> Path:
    path = file_path(text)
    try:
        if path.is_file():
            return path
    except OSError:
        pass
    raise ValueError(f"there is no file {str(path)!r}; a path is relative to the job file that names it")


def choice(text: str, options: tuple[str, ...]) -> str:
    by_folded = {folded(option): option for option in options}
    word = folded(text)
    if word not in by_folded:
        word = _UNIT_NAMES.get(word, word)
    if word not in by_folded:
        raise ValueError(f"{quoted(text)} is not a choice here; {suggestion(text, options)}")
    return by_folded[word]


def one_of(literal: object) -> BeforeValidator:
    return _reader(lambda text: choice(text, get_args(literal)))


@dataclass(frozen=True)
class Among:
    """Marks a word that must be one of some options that are not known until the program runs."""

    options: tuple[str, ...]

    def __get_pydantic_core_schema__(self, source: type, handler: GetCoreSchemaHandler) -> CoreSchema:
        return no_info_before_validator_function(
            lambda value: choice(_single(value), self.options), literal_schema(list(self.options))
        )


def whole(low: int, high: int) -> BeforeValidator:
    return _within(_whole, low, high)


def _as_list(value: Tree) -> Tree:
    if isinstance(value, dict):
        raise ValueError("this takes a list, such as [a, b], not a mapping")
    if isinstance(value, list):
        return value
    text = _single(value)
    return [] if folded(text) == "none" else [text.reworded(word.strip()) for word in text.split(",")]


def _pair(value: Tree) -> Tree:
    if not isinstance(value, list) or len(value) != 2:
        raise ValueError("a point is two lengths, such as [10, 2.5]; inside brackets, write decimals with a point")
    return value


def _ring(value: Tree) -> Tree:
    if not isinstance(value, list) or len(value) < 3:
        raise ValueError("an outline is a list of three or more points, such as [[0, 0], [100, 0], [0, 80]]")
    return value


def _edge_points(value: Tree) -> Tree:
    is_pairs = isinstance(value, list) and all(isinstance(point, list) and len(point) == 2 for point in value)
    if not (isinstance(value, list) and is_pairs and 1 <= len(value) <= MAX_EDGE_POINTS):
        cure = "in shares of the edge, such as [[0.3, 0.1], [0.7, -0.1]]"
        raise ValueError(f"this is a list of 1 to {MAX_EDGE_POINTS} points, {cure}")
    return value


LIST = BeforeValidator(_as_list)

Length = Annotated[float, _within(_length, 0, MAX_LENGTH, " mm"), _NUMERIC]
Size = Annotated[float, _within(_length, MIN_LENGTH, MAX_LENGTH, " mm"), _NUMERIC]
Area = Annotated[float, _within(lambda text: measures.area(text, text.source.units), 1e-8, 1e14, " mm²"), _NUMERIC]
Angle = Annotated[float, _within(measures.angle, -1e6, 1e6, "°"), _NUMERIC]
Density = Annotated[float, _within(measures.density, 1e-4, measures.MAX_DENSITY, " g/cm3"), _NUMERIC]
Speed = Annotated[
    float,
    _within(measures.speed, 0.01, 100_000, " mm/s"),
    PlainSerializer(lambda speed: f"{speed!r} mm/s"),
    WithJsonSchema({"type": "string"}),
]
Duration = Annotated[float, _within(measures.duration, 0, 3600, " s"), _NUMERIC]
Percent = Annotated[float, _within(measures.percentage, 0, 100, "%"), _NUMERIC]
Amount = Annotated[float, _within(_plain_number, 0, 1e9), _NUMERIC]
Seed = Annotated[int, whole(0, 2**63), _NUMERIC]
Count = Annotated[int, whole(0, 10**9), _NUMERIC]
Offset = Annotated[Fraction, _within(measures.number, -1e6, 1e6), PlainSerializer(str), _NUMERIC]
Flag = Annotated[bool, _reader(_truth)]
Name = Annotated[str, _reader(lambda text: str(text).strip()), WithJsonSchema({"type": ["string", "number"]})]
Color = Annotated[str, _reader(_color)]
File = Annotated[Path, _reader(_existing_file)]

_Place = Annotated[float, _within(_length, -1e16, 1e16, " mm"), _NUMERIC]
_Coordinate = Annotated[float, _within(_length, -MAX_LENGTH, MAX_LENGTH, " mm"), _NUMERIC]
Place = Annotated[tuple[_Place, _Place], BeforeValidator(_pair)]
Ring = Annotated[tuple[Annotated[tuple[_Coordinate, _Coordinate], BeforeValidator(_pair)], ...], BeforeValidator(_ring)]

# Of a curved edge, in units of its length.
Height = Annotated[float, _within(_plain_number, 0, 100), _NUMERIC]
_Share = Annotated[float, _within(_plain_number, -100, 100), _NUMERIC]
EdgePoints = Annotated[tuple[tuple[_Share, _Share], ...], BeforeValidator(_edge_points)]
