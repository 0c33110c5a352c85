"""Which files a job makes, and what writes each. A format's library is loaded only if the job has that format."""

from functools import partial
from pathlib import Path

from fabricate.export.folder import Files
from fabricate.export.svg import write_drawing_svg, write_page_svg
from fabricate.export.tables import write_bom, write_tiles
from fabricate.job.model import Job
from fabricate.laser.drawing import Drawing
from fabricate.pages.preview import job_preview, sheet_preview
from fabricate.report.bom import Row
from fabricate.report.product import Product
from fabricate.report.totals import Totals


def job_files(product: Product, rows: list[Row], totals: Totals, warnings: list[str]) -> Files:
    kit = product.kit
    job = kit.job
    assembly = kit.assembly
    yield from drawing_files(job, product.drawings)
    if product.printing:
        from fabricate.export.solid_files import solid_files

        yield from solid_files(product, product.printing)
    if "bom" in job.exports:
        yield "bom.csv", partial(write_bom, rows=rows)
    if "tiles" in job.exports and assembly:
        names, with_metatiles = list(job.materials), "metatiles" in job.decoration
        yield "tiles.csv", partial(write_tiles, assembly=assembly, materials=names, with_metatiles=with_metatiles)
    if "preview" in job.exports:
        yield "preview.svg", lambda path: write_page_svg(path, job_preview(kit))
        for index, name in enumerate(product.sheet_names[: len(product.cutting.sheet_drawings)]):
            yield f"previews/{name}.svg", partial(_write_sheet_preview, product=product, index=index)
    if "map" in job.exports and assembly:
        from fabricate.export.pdf import lettered, write_pdf
        from fabricate.pages.assembly_map import map_pages, require_mappable

        require_mappable(assembly)
        for name in (job.name, *job.materials):
            if lettered(name).count("?") > name.count("?"):
                warnings.append(f"map: its font lacks some letters of {name!r}, which it shows as {lettered(name)!r}")
        yield "map.pdf", lambda path: write_pdf(path, job.name, map_pages(job, assembly, totals))
    if "guide" in job.exports:
        from fabricate.guide.contents import contents_json, require_guidable
        from fabricate.guide.document import GUIDE, write_guide

        require_guidable(product)
        yield GUIDE, lambda path: write_guide(path, job.name, contents_json(product, rows, totals))


def drawing_files(job: Job, drawings: dict[str, Drawing]) -> Files:
    for stem, drawing in drawings.items():
        if "dxf" in job.exports:
            from fabricate.export.dxf import write_dxf

            yield f"{stem}.dxf", partial(write_dxf, drawing=drawing, laser=job.laser, arcs=job.writes_arcs)
        if "svg" in job.exports:
            yield f"{stem}.svg", partial(write_drawing_svg, drawing=drawing, laser=job.laser, arcs=job.writes_arcs)


def _write_sheet_preview(path: Path, product: Product, index: int) -> None:
    cutting = product.cutting
    write_page_svg(path, sheet_preview(product.kit.job, cutting.sheets[index], cutting.sheet_drawings[index]))
