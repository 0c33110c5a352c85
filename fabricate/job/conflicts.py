"""Keys that are missing, or that contradict each other.

These checks read the tree and not the Job, so that they are reported along with any wrong values.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

from fabricate.job import measures
from fabricate.job.faults import Fault, at_most
from fabricate.job.fields import TRUTH, folded
from fabricate.job.forming import forming_conflicts
from fabricate.job.model import FORMAT
from fabricate.job.sections.materials import Stock
from fabricate.job.stack import RIVALS, SHAPE_KEYS
from fabricate.job.text import Text, Tree, value_at
from fabricate.tiling.families import prototile_of

MAX_RATIO = 1000
_NEEDED = {"rectangle": 2, "circle": 1, "hexagon": 1, "polygon": 1, "file": 1}  # how many of SHAPE_KEYS
_PRICES = ("price_per_sheet", "price_per_m2", "price_per_kg")


class _View:
    """A tree by dotted keys. Whatever is missing or cannot be read is None, and is reported by validation."""

    def __init__(self, tree: Tree) -> None:
        self.tree = tree

    def __getitem__(self, key: str) -> Tree:
        return value_at(self.tree, *filter(None, key.split(".")))

    def __contains__(self, key: str) -> bool:
        return self[key] is not None

    def words(self, key: str) -> list[str]:
        value = self[key]
        if isinstance(value, str):
            return [folded(word) for word in value.split(",")]
        if isinstance(value, list):
            return [folded(word) for word in value if isinstance(word, str)]
        return []

    def is_true(self, key: str) -> bool:
        return any(TRUTH.get(word) for word in self.words(key))

    def _read(self, key: str, read: Callable[[Text], float]) -> float | None:
        value = self[key]
        if isinstance(value, Text):
            with suppress(ValueError):
                return read(value)
        return None

    def number(self, key: str) -> float | None:
        return self._read(key, lambda text: float(measures.number(text)))

    def length(self, key: str) -> float | None:
        return self._read(key, lambda text: measures.length(text, text.source.units))


def conflicts(tree: Tree) -> Iterator[Fault]:
    job = _View(tree)
    for check in (_forms, _tile, _region, _without_region, _stock, _materials, forming_conflicts):
        yield from check(job)


def _forms(job: _View) -> Iterator[Fault]:
    if (job.number("format") or 0) > FORMAT:
        yield Fault("format", f"this release reads job formats up to {FORMAT}; upgrade fabricate")
    for section, forms in RIVALS.items():
        mapping = job[section]
        used = [[key for key in form if key in mapping] for form in forms] if isinstance(mapping, dict) else []
        given = [keys[0] for keys in used if keys]
        if len(given) > 1:
            yield Fault(f"{section}.{given[1]}".lstrip("."), f"this stands in place of {given[0]}; keep one of them")
    if job["scale"] == {}:
        yield Fault("scale", "the size is missing; give an edge such as 10, or {width: 60}, or {area: 1400}")
    if "region" not in job and "quantities" not in job:
        cure = "add one such as region: {shape: rectangle, width: 300, height: 200}, or ask for quantities"
        yield Fault("region", f"this key is missing; {cure}")


def _tile(job: _View) -> Iterator[Fault]:
    if isinstance(curve := job["variant.curve"], dict) and not {"shape", "points", "path"}.intersection(curve):
        yield Fault("variant.curve", "its form is missing; give a shape (arc, wave or knob), points or a path")
    if not isinstance(job["variant"], dict) or "variant.name" in job:
        return
    if "variant.curve" in job and "variant.a" not in job and "variant.b" not in job:
        yield Fault("variant", "the tile's name is missing; a curve needs name: spectre")
        return
    if "variant.a" not in job or "variant.b" not in job:
        yield Fault("variant", "a ratio needs both a and b, such as {a: 1, b: 1}")
    a, b = job.number("variant.a"), job.number("variant.b")
    if a is None or b is None or min(a, b) < 0:
        return
    if max(a, b) == 0:
        yield Fault("variant", "Tile(0, 0) has no area; make a or b positive")
    elif min(a, b) > 0 and max(a, b) / min(a, b) > MAX_RATIO:
        yield Fault("variant", f"one edge would be over {MAX_RATIO} times the other; use a milder ratio, or 0")
    else:
        prototile = prototile_of((a, b))
        lacking = set(prototile.family.decorations) - set(prototile.decorations)
        for name in sorted(lacking.intersection(job.words("decoration"))):
            cure = "remove it, or use variant: hat or turtle"
            yield Fault("decoration", f"Tile({a:g}, {b:g}) has no kite grid, so it has no {name}; {cure}")


def _region(job: _View) -> Iterator[Fault]:
    shape = next(iter(job.words("region.shape")), None)
    if shape in SHAPE_KEYS:
        own = SHAPE_KEYS[shape]
        for key in own[: _NEEDED[shape]]:
            if f"region.{key}" not in job:
                yield Fault(f"region.{key}", f"this key is missing; shape: {shape} needs it")
        for key in dict.fromkeys(key for keys in SHAPE_KEYS.values() for key in keys):
            if key not in own and f"region.{key}" in job:
                yield Fault(
                    f"region.{key}", f"shape: {shape} takes {', '.join(own)}; remove this key or change the shape"
                )
    if shape == "file" and "region.units" in job and "region.width" in job:
        yield Fault("region.width", "both this and region.units set the drawing's size; keep one of them")
    width, height, radius = (job.length(f"region.{key}") for key in SHAPE_KEYS["rectangle"])
    if width and height and radius and 0 < min(width, height) < 2 * radius:
        yield Fault("region.corner_radius", f"this does not fit; use at most {at_most(min(width, height) / 2)} mm")
    boundary = job.words("region.boundary")
    if "frame" in job and boundary in (["cover"], ["clip"]):
        yield Fault("frame", f"boundary: {boundary[0]} leaves no room for a frame; remove one of them")
    if "frame.backing_material" in job and not job.is_true("frame.backing"):
        yield Fault("frame.backing_material", "there is no backing plate; add backing: true, or remove this key")
    if job.words("search.goal") == ["fewest_small_pieces"] and boundary != ["clip"]:
        yield Fault("search.goal", "only clipped edges have small pieces; set region.boundary: clip")
    if job["search.vary"] == [] or job.words("search.vary") == ["none"]:
        yield Fault("search.vary", "there is nothing to search; name any of offsets, position and rotation")


def _without_region(job: _View) -> Iterator[Fault]:
    if "quantities" not in job or "region" in job:
        return
    cause = "needs a region, and this job has quantities; remove it, or give a region instead"
    for key in ("frame", "search", "print.panel"):
        if key in job:
            yield Fault(key, f"this {cause}")
    if job.is_true("neighbors_differ"):
        yield Fault("neighbors_differ", f"this {cause}")
    placed = {
        "exports": ("tiles", "map"),
        "decoration": ("ids", "grid_lines", "metatiles"),
        "laser.layouts": ("assembled",),
    }
    for key, words in placed.items():
        yield from (Fault(key, f"{word} {cause}") for word in words if word in job.words(key))


def _stock(job: _View) -> Iterator[Fault]:
    if "sheets" in job.words("laser.layouts") and "laser.sheet" not in job:
        yield Fault("laser.layouts", "sheets needs the stock's size; add laser.sheet: {width: 600, height: 400}")
    for key in ("laser.sheet", "print.bed"):
        width, height, margin = (job.length(f"{key}.{name}") for name in ("width", "height", "margin"))
        if margin is None:
            margin = Stock.model_fields["margin"].default
        if width and height and 0 < min(width, height) <= 2 * margin:
            yield Fault(f"{key}.margin", "the margin leaves no room; check the units, or make it smaller")


def _materials(job: _View) -> Iterator[Fault]:
    materials = job["materials"]
    if materials == {}:
        yield Fault("materials", "none is listed; name one, or remove this key")
    if not isinstance(materials, dict):
        return
    for name, material in materials.items():
        if not name.strip() or not name.isprintable():
            yield Fault("materials", f"{name!r} cannot be a name; use visible characters on one line")
        if not isinstance(material, dict):
            continue
        prices = [key for key in _PRICES if key in material]
        if len(prices) > 1:
            yield Fault(f"materials.{name}.{prices[1]}", f"this stands in place of {prices[0]}; keep one of them")
        if "price_per_kg" in prices and "density" not in material:
            yield Fault(f"materials.{name}.price_per_kg", "mass needs a density; add one, such as density: 0.7")
        if "price_per_sheet" in prices and "laser.sheet" not in job:
            yield Fault(f"materials.{name}.price_per_sheet", "sheets need a size; add laser.sheet: {width, height}")
