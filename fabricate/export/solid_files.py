"""The STL and 3MF files of a job."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fabricate.export.folder import Files
from fabricate.export.threemf import Copies, Filament, write_3mf
from fabricate.job.model import Job
from fabricate.pages.colors import material_colors
from fabricate.parts.lots import Lot
from fabricate.report.product import TOOLS, Product
from fabricate.solids.body import Body, Solid
from fabricate.solids.plan import Printing
from fabricate.solids.plates import Plate

_TOOL_COLOR = "#adb5bd"  # a neutral gray
_TOOL_FILAMENT = Filament(TOOLS, _TOOL_COLOR, inlay_color=_TOOL_COLOR)


def solid_files(product: Product, printing: Printing) -> Files:
    job = product.kit.job
    filaments = job_filaments(job)
    for lot, path in product.stl_paths.items():
        yield from stl_files(path, [Copies(lot.part.name, printing.solids[lot])])
    for lot, path in product.threemf_paths.items():
        yield from threemf_files(path, [Copies(lot.part.name, printing.solids[lot])], filaments[lot.material])
    for tool in printing.tools:
        if "stl" in job.exports:
            yield from stl_files(f"stl/{tool.name}.stl", [Copies(tool.name, tool.solid)])
        if "3mf" in job.exports:
            yield from threemf_files(f"3mf/{tool.name}.3mf", [Copies(tool.name, tool.solid)], _TOOL_FILAMENT)
    for name, plate in zip(product.plate_names, printing.plates, strict=True):
        objects = _on_plate(plate, printing.solids)
        filament = _TOOL_FILAMENT if plate.material is None else filaments[plate.material]
        yield from threemf_files(f"plates/{name}.3mf", objects, filament)
        if "stl" in job.exports:
            yield from stl_files(f"plates/{name}.stl", objects)


def _on_plate(plate: Plate, solids: dict[Lot, Solid]) -> list[Copies]:
    places = defaultdict(list)
    for printed, angle, origin in plate.instances:
        places[printed].append((angle, origin))
    objects = []
    for printed, own in places.items():
        if isinstance(printed, Lot):
            objects.append(Copies(printed.part.name, solids[printed], own))
        else:
            objects.append(Copies(printed.name, printed.solid, own))
    return objects


def job_filaments(job: Job) -> dict[str, Filament]:
    """By material."""
    return {name: Filament(name, color, job.print.relief.color) for name, color in material_colors(job).items()}


def threemf_files(path: str, objects: Sequence[Copies], filament: Filament) -> Files:
    yield path, partial(write_3mf, objects=objects, filament=filament)


def stl_files(path: str, objects: Sequence[Copies]) -> Files:
    """Inlays go into a second file, in the same coordinates."""
    yield path, partial(_write_together, objects=objects, inlays=False)
    if any(each.solid.inlay for each in objects):
        yield _inlay_path(path), partial(_write_together, objects=objects, inlays=True)


def _inlay_path(path: str) -> str:
    """`stl/hat.red.stl` gives `stl/hat-inlay.red.stl`. A plate's name may have dots of its own."""
    folder, _, name = path.rpartition("/")
    stem, _, suffixes = name.partition(".") if folder == "stl" else name.rpartition(".")
    return f"{folder}/{stem}-inlay.{suffixes}"


def _write_together(path: Path, objects: Sequence[Copies], inlays: bool) -> None:
    from fabricate.export.stl import write_stl

    placed = []
    for each in objects:
        body = each.solid.inlay if inlays else each.solid.body
        if body:
            placed += [body.placed(*place) for place in each.places]
    write_stl(path, Body.together(placed))
