"""Which material a tile gets, by the rules under `materials`."""

from itertools import product

from fabricate.job.faults import Fault, quoted, suggestion
from fabricate.job.keys import ANY_MATERIAL
from fabricate.job.model import Job

Rules = dict[tuple[str, int], str]  # (type, orientation) -> material

_COLORS_NEEDED = 4  # for no two neighbors to match


def named_material(job: Job, name: str, key: str) -> str:
    matches = [name] if name in job.materials else [own for own in job.materials if own.casefold() == name.casefold()]
    if len(matches) != 1:
        raise Fault(key, f"there is no material {quoted(name)}; {suggestion(name, job.materials)}")
    return matches[0]


def frame_materials(job: Job) -> tuple[str, str]:
    """The materials of the frame and of its backing."""
    frame = backing = next(iter(job.materials))
    if job.frame and job.frame.material:
        frame = backing = named_material(job, job.frame.material, "frame.material")
    if job.frame and job.frame.backing_material:
        backing = named_material(job, job.frame.backing_material, "frame.backing_material")
    return frame, backing


def ruleless_materials(job: Job) -> list[str]:
    """Those that take whatever tiles no rule claims. The frame's own step aside if there are enough without them."""
    free = [name for name, material in job.materials.items() if (material.types, material.orientations) == (None, None)]
    named = (job.frame.material, job.frame.backing_material) if job.frame else ()
    reserved = {named_material(job, name, "frame") for name in named if name}
    for_tiles = [name for name in free if name not in reserved]
    return for_tiles if len(for_tiles) >= (_COLORS_NEEDED if job.neighbors_differ else 1) else free


def tile_rules(job: Job) -> Rules:
    family = job.prototile.family
    every_orientation = range(family.orientation_count)
    rules: Rules = {}
    for name, material in job.materials.items():
        if (material.types, material.orientations) == (None, None):
            continue
        types = family.types if material.types is None else material.types
        orientations = every_orientation if material.orientations is None else material.orientations
        for cell in product(types, orientations):
            if rules.setdefault(cell, name) != name:
                claim = f"{quoted(rules[cell])} already takes type {cell[0]} in orientation {cell[1]}"
                raise Fault(f"materials.{name}", f"{claim}; narrow the types or orientations of one of them")
    rest = ruleless_materials(job)
    unclaimed = [cell for cell in product(family.types, every_orientation) if cell not in rules]
    if unclaimed and len(rest) > 1:
        raise Fault(
            f"materials.{rest[1]}",
            f"both this and {quoted(rest[0])} would take all remaining tiles; "
            "give one of them types or orientations, or set neighbors_differ: true",
        )
    if unclaimed and not rest:
        cause = f"no material takes type {unclaimed[0][0]} in orientation {unclaimed[0][1]}"
        raise Fault(
            "materials", f"{cause}; add it to one, or leave one without types and orientations to take the rest"
        )
    for cell in unclaimed:
        rules[cell] = rest[0]
    return rules


def ordered_tiles(job: Job) -> dict[tuple[int, str], int]:
    """`quantities` as a count for each (hand, material)."""
    hand_names, type_hands = job.prototile.hand_names, job.prototile.family.types
    hands = {name: hand for hand, name in enumerate(hand_names)}
    example = f"{hand_names[0]}: 50"
    if job.prototile.flipped_hand is not None:
        hands["flipped"] = job.prototile.flipped_hand
        example += ", flipped: 8"
    counts: dict[tuple[int, str], int] = {}
    for part, by_material in (job.quantities or {}).items():
        key = f"quantities.{part}"
        if part not in hands:
            raise Fault(key, f"this tiling has no such part; {suggestion(part, hands)}")
        for name, count in by_material.items():
            if name == ANY_MATERIAL:
                ruled = {own for (kind, _), own in tile_rules(job).items() if type_hands[kind] == hands[part]}
                if len(ruled) > 1:
                    each = ", ".join(f"{own}: 10" for own in sorted(ruled))
                    raise Fault(key, f"several materials could make these; give a count for each: {{{each}}}")
                name = ruled.pop()
            row = hands[part], named_material(job, name, key)
            counts[row] = counts.get(row, 0) + count
    if not any(counts.values()):
        raise Fault("quantities", f"no tile is asked for; give counts such as {{{example}}}")
    return {row: count for row, count in sorted(counts.items()) if count}


def check_materials(job: Job) -> None:
    frame_materials(job)
    if job.neighbors_differ:
        if len(ruleless_materials(job)) < _COLORS_NEEDED:
            cause = "three colors are too few for this tiling"
            raise Fault("neighbors_differ", f"{cause}; list four or more materials without types or orientations")
        for name, material in job.materials.items():
            if material.types or material.orientations:
                raise Fault(f"materials.{name}", "types and orientations contradict neighbors_differ; remove one")
    elif job.region:
        tile_rules(job)
