"""Keys that only some tile families have."""

from collections.abc import Iterator

from fabricate.job.faults import Fault, suggestion
from fabricate.job.model import Job
from fabricate.tiling.families import DECORATIONS


def foreign_keys(job: Job) -> Iterator[Fault]:
    """One fault for each thing that the job asks of its tile, and that the tile lacks."""
    if job.pieces == "metatiles" and "metatiles" not in job.single_tile.decorations:
        yield Fault("pieces", f"the {job.single_tile.name} has no metatiles; remove this key, or use variant: hat")
        return
    prototile = job.prototile
    family = prototile.family
    given = [key for key, value in job.parameters.choice._asdict().items() if value is not None]
    if offsets := [key for key in given if key not in family.parameters]:
        cure = f"remove {' and '.join(offsets)}, and choose its tiling with parameters.seed"
        yield Fault(f"parameters.{offsets[0]}", f"the {family.name} has no offsets; {cure}")
    if lacking := [name for name in job.decoration if name in DECORATIONS and name not in family.decorations]:
        cause = f"the {family.name} has no {' or '.join(lacking)}"
        yield Fault("decoration", f"{cause}; remove that, or use variant: hat or turtle")
    if job.variant.curve and not family.takes_curves:
        cause = f"the {prototile.name} must also fit its mirror image, whose curves would run the other way"
        yield Fault("variant.curve", f"{cause}; remove the curve, or use name: spectre")
    if prototile.flipped_hand is None:
        cause = f"no {prototile.name} is ever flipped"
        if job.print.mark_flipped:
            yield Fault("print.mark_flipped", f"{cause}; remove this key")
        for part in job.quantities or ():
            if part.endswith("flipped"):
                yield Fault(f"quantities.{part}", f"{cause}; ask for {' or '.join(prototile.hand_names)} alone")
    yield from _foreign_rules(job)


def _foreign_rules(job: Job) -> Iterator[Fault]:
    name, family = job.prototile.name, job.prototile.family
    for material_name, material in job.materials.items():
        key = f"materials.{material_name}"
        if unknown := [kind for kind in material.types or () if kind not in family.types]:
            yield Fault(f"{key}.types", f"no {name} has the type {unknown[0]}; {suggestion('', family.types)}")
        if max(material.orientations or (), default=0) >= family.orientation_count:
            cure = f"give numbers from 0 to {family.orientation_count - 1}"
            yield Fault(f"{key}.orientations", f"the {name} has {family.orientation_count} orientations; {cure}")
