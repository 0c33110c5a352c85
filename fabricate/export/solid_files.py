"""The STL and 3MF files of a job."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fabricate.export.folder import Files
from fabricate.export.threemf import Copies, Filament, write_3mf
from fabricate.job.model import Job
from fabricate.pages.colors import material_colors
from fabricate.report.product import Product
from fabricate.solids.body import Body
from fabricate.solids.plan import Printing


def solid_files(product: Product, printing: Printing) -> Files:
    job = product.kit.job
    for lot, path in product.stl_paths.items():
        yield from stl_files(path, [Copies(lot.part.name, printing.solids[lot])])
    for lot, path in product.threemf_paths.items():
        yield from threemf_files(job, path, [Copies(lot.part.name, printing.solids[lot])], lot.material)
    for name, plate in zip(product.plate_names, printing.plates, strict=True):
        places = defaultdict(list)
        for lot, angle, origin in plate.instances:
            places[lot].append((angle, origin))
        objects = [Copies(lot.part.name, printing.solids[lot], own) for lot, own in places.items()]
        yield from threemf_files(job, f"plates/{name}.3mf", objects, plate.material)
        yield from stl_files(f"plates/{name}.stl", objects) if "stl" in job.exports else ()


def threemf_files(job: Job, path: str, objects: Sequence[Copies], material: str) -> Files:
    filament = Filament(material, material_colors(job)[material], job.print.relief.color)
    yield path, partial(write_3mf, objects=objects, filament=filament)


def stl_files(path: str, objects: Sequence[Copies]) -> Files:
    """Inlays go into a second file, in the same coordinates."""
    yield path, partial(_write_together, objects=objects, inlays=False)
    if any(each.solid.inlay for each in objects):
        folder, _, name = path.rpartition("/")
        part, dot, rest = name.partition(".") if folder == "stl" else name.rpartition(".")
        yield f"{folder}/{part}-inlay{dot}{rest}", partial(_write_together, objects=objects, inlays=True)


def _write_together(path: Path, objects: Sequence[Copies], inlays: bool) -> None:
    from fabricate.export.stl import write_stl

    bodies = ((each.solid.inlay if inlays else each.solid.body, each.places) for each in objects)
    write_stl(path, Body.together([body.placed(*place) for body, places in bodies if body for place in places]))
