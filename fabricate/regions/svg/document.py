"""An SVG file as a tree of plain groups and shapes, with nothing that refers to anything else."""

import re
from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from defusedxml import DefusedXmlException, ElementTree
from svgelements import Length, Viewbox

from fabricate.job.faults import Fault, quoted, suggestion
from fabricate.regions.curves import MAX_CURVES, MAX_NESTING

_SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_KEPT = {*_SHAPES, "svg", "g", "a", "switch", "defs", "symbol", "use", "style"}
_LAYER_NAMES = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id")
_CLONE = "is-clone"


def plain_tree(path: Path) -> Element:
    try:
        root = ElementTree.fromstring(_decoded(path.read_bytes()))
    except DefusedXmlException:
        cause = "the drawing declares XML entities, which are never expanded"
        raise Fault("region.path", f"{cause}; save it as plain SVG") from None
    if _tag(root) != "svg":
        raise ValueError("its root element is not <svg>")
    _count(root, {each.get("id"): each for each in root.iter()}, {}, 0)
    _prune(root)
    page = view_box(root)[2:] or [_length(root.get(side, "100"), 100) for side in ("width", "height")]
    return _expand(root, {each.get("id"): each for each in root.iter()}, page)


def _decoded(data: bytes) -> bytes | str:
    """The XML parser knows no East Asian encodings, so a declared one is decoded here."""
    declared = re.match(rb"<\?xml[^>]*encoding=[\"']([\w-]+)", data)
    return data.decode(declared[1].decode(), "replace") if declared else data


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _targets(element: Element, by_id: dict[str | None, Element]) -> list[Element]:
    """What a `use` refers to, if that is in this file."""
    names = [value[1:] for name, value in element.items() if name.endswith("href") and _tag(element) == "use"]
    return [by_id[name] for name in names[:1] if name in by_id]


def _count(element: Element, by_id: dict[str | None, Element], known: dict[Element, int], depth: int) -> int:
    """Refuse references that expand without bound, before expanding any."""
    if depth > MAX_NESTING:
        raise Fault("region.path", f"elements are nested over {MAX_NESTING} deep, or refer to themselves; ungroup them")
    if element not in known:
        children = [*element, *_targets(element, by_id)]
        known[element] = 1 + sum(_count(child, by_id, known, depth + 1) for child in children)
    if known[element] > MAX_CURVES:
        raise Fault("region.path", f"the drawing expands to over {MAX_CURVES:,} elements; save the outline alone")
    return known[element]


def _prune(parent: Element) -> None:
    """Leave only shapes and what holds them: no text, images, markers or masks."""
    parent[:] = [child for child in parent if _tag(child) in _KEPT]
    parent.attrib.pop("clip-path", None)
    for child in parent:
        _prune(child)


def _expand(element: Element, by_id: dict[str | None, Element], page: Sequence[float]) -> Element:
    """A copy with each `use` written out. svgelements does not fit a symbol to the size that it is used at."""
    copy = Element(element.tag, element.attrib)
    copy.text = element.text
    # Definitions and symbols are drawn only where they are used.
    kinds = {"style"} if _tag(element) == "defs" else _KEPT - {"symbol"}
    copy.extend(_expand(child, by_id, page) for child in element if _tag(child) in kinds)
    if _tag(element) != "use":
        return copy
    copy.tag, (x, y) = "g", (_length(copy.attrib.pop(key, "0"), side) for key, side in zip("xy", page, strict=True))
    for target in _targets(element, by_id):
        clone, fitted = _expand(target, by_id, page), f"translate({x}, {y})"
        if _tag(clone) in ("symbol", "svg"):
            clone.tag, box = "g", view_box(clone)
            sides = zip(("width", "height"), page, strict=True)
            size = [_length(element.get(key, clone.get(key, "100%")), side) for key, side in sides]
            if box:
                fitted = Viewbox.viewbox_transform(x, y, *size, *box, clone.get("preserveAspectRatio"))
        for each in clone.iter():
            each.set(_CLONE, "yes")
        SubElement(copy, "g", transform=fitted).append(clone)
    copy.attrib = {key: value for key, value in copy.items() if key not in ("width", "height")}
    return copy


def view_box(element: Element) -> list[float]:
    """Four numbers, or none."""
    box = [float(number) for number in element.get("viewBox", "").replace(",", " ").split()]
    return box if len(box) == 4 else []


def _length(text: str, whole: float) -> float:
    return float(Length(text).value(ppi=96, relative_length=whole))


def mark(root: Element, key: str, name: str) -> str:
    """Give a picked layer or element an attribute, which svgelements hands down to all that it holds."""
    kinds, attributes = ({"g"}, _LAYER_NAMES) if key == "layer" else (_KEPT, ("id",))
    named = [(each.attrib[own], each) for each in root.iter() for own in attributes if own in each.attrib]
    named = [(own, each) for own, each in named if _tag(each) in kinds]
    picked = [each for own, each in named if own == name]
    picked = picked or [each for own, each in named if own.lower() == name.lower()]
    if not picked:
        cure = suggestion(name, [own for own, _ in named]) if named else "it has none, so remove this key"
        raise Fault(f"region.{key}", f"the drawing has no {key} {quoted(name)}; {cure}")
    for each in [each for each in picked if not each.get(_CLONE)] or picked:
        each.set(f"picked-{key}", "yes")
        # What is asked for by name is read even if it is hidden.
        each.attrib.pop("display", None)
        each.set("style", re.sub(r"display\s*:\s*none", "", each.get("style", "")))
    return f"picked-{key}"
