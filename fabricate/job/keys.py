"""The keys of one job file, put in their one spelling. Shorthands are written out and unknown keys reported."""

from collections.abc import Iterator
from typing import get_args, get_origin

from fabricate.job.faults import quoted, suggestion
from fabricate.job.fields import TRUTH, Section, folded
from fabricate.job.model import Job
from fabricate.job.sections.materials import Material
from fabricate.job.text import Keys, Text, Tree

ANY_MATERIAL = ""  # in `quantities`: whichever material the rules give that tile


def section_of(annotation: object) -> type[Section] | None:
    if get_origin(annotation) is dict:
        return None
    kinds = annotation, *get_args(annotation)
    return next((kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Section)), None)


def all_keys(kind: type[Section] = Job, prefix: str = "") -> Iterator[str]:
    """Every dotted key, sections included."""
    for name, field in kind.fields_by_key().items():
        yield prefix + name
        if name == "materials":
            yield from all_keys(Material, "materials.NAME.")
        elif inner := section_of(field.annotation):
            yield from all_keys(inner, f"{prefix}{name}.")


def canonical(tree: Keys, faults: list[str], kind: type[Section] = Job, prefix: str = "") -> Keys:
    result: Keys = {}
    for key, value in tree.items():
        name = key.reworded(folded(key))
        if name not in kind.fields_by_key():
            faults.append(f"{key.where}: {prefix}{key[:60]}: unknown key; {_cure(key, kind)}")
        elif name in result:
            first = next(other for other in result if other == name)
            faults.append(f"{key.where}: {prefix}{name}: repeats line {first.line}; keep one of them")
        elif name == "materials":
            result[name] = _materials(value, faults)
        elif name == "quantities":
            result[name] = _quantities(value, faults)
        elif inner := section_of(kind.fields_by_key()[name].annotation):
            result[name] = _section(value, faults, inner, f"{prefix}{name}.")
        else:
            result[name] = value
    return result


def _cure(key: str, kind: type[Section]) -> str:
    if ":" in key or "=" in key:
        return "write a colon and a space between a key and its value"
    homes = [home for home in all_keys() if home.rpartition(".")[2] == folded(key) or home == folded(key)]
    near = suggestion(folded(key), kind.fields_by_key())
    if homes and not near.startswith("did"):
        return f"did you mean {' or '.join(map(quoted, homes[:3]))}? Indent each key under its section"
    return near


def _section(value: Tree, faults: list[str], kind: type[Section], prefix: str) -> Tree:
    if isinstance(value, dict):
        return canonical(value, faults, kind, prefix)
    if isinstance(value, Text) and value:
        if kind.shorthand in ("name", "edge", "style"):
            return {value.reworded(kind.shorthand): value}
        if folded(value) in (*TRUTH, "none"):
            return {} if TRUTH.get(folded(value)) else None
        if kind.shorthand:
            return {value.reworded(kind.shorthand): value}
    return value


def _materials(value: Tree, faults: list[str]) -> Tree:
    if isinstance(value, list) and all(isinstance(name, Text) for name in value):
        return {name: {} for name in value if isinstance(name, Text)}
    if not isinstance(value, dict):
        return value
    return {
        name: {} if entry == "" else _section(entry, faults, Material, f"materials.{name}.")
        for name, entry in value.items()
    }


def _quantities(value: Tree, faults: list[str]) -> Tree:
    if not isinstance(value, dict):
        return value
    result: Keys = {}
    for part, count in value.items():
        name = part.reworded(folded(part).replace("_", "-").removesuffix("s"))
        if name in result:
            faults.append(f"{part.where}: quantities.{part}: repeats an earlier line; keep one of them")
        if count is None or isinstance(count, dict):
            result[name] = count
        else:
            result[name] = {part.reworded(ANY_MATERIAL): count}
    return result
