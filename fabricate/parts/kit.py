"""All that a job makes: each part in each material, how many, and where they go."""

from dataclasses import dataclass, field, replace

import numpy as np

from fabricate.arrays import Ints
from fabricate.dividing.cells import clipped_cells
from fabricate.dividing.division import divide
from fabricate.dividing.finish import finished_tile
from fabricate.dividing.small_pieces import SmallPieceRule
from fabricate.geometry import cleaned
from fabricate.job.faults import Fault
from fabricate.job.materials import frame_materials, ordered_tiles
from fabricate.job.model import Job
from fabricate.job.sections.materials import Spares
from fabricate.job.sections.region import Region
from fabricate.parts.assembly import Assembly
from fabricate.parts.identify import identify, numbered_names
from fabricate.parts.part import Kind, Part, tile_parts
from fabricate.parts.plaque import plaque_part
from fabricate.parts.spares import spare_counts
from fabricate.parts.tray import tray_parts
from fabricate.placing.limits import require_affordable, require_count, require_near
from fabricate.placing.selection import searched
from fabricate.placing.site import Site, edge_length, given_placement
from fabricate.progress import announce
from fabricate.regions.outline import region_outline
from fabricate.tiling.family import Prototile

_LEAST_EDGE = 0.01  # mm: ten thousand steps of the grid


@dataclass(frozen=True, eq=False)
class Lot:
    """One row of the BOM."""

    part: Part
    material: str
    quantity: int
    spares: int = 0
    faces: Ints = field(default_factory=lambda: np.zeros(0, dtype=int))  # its places in the assembly; empty without one

    @property
    def total(self) -> int:
        return self.quantity + self.spares


@dataclass(frozen=True)
class Kit:
    job: Job
    prototile: Prototile
    edge: float
    lots: list[Lot]
    assembly: Assembly | None
    printed: list[Lot]  # those that get solids. A tray or a panel may be here and not among the lots


def make_kit(job: Job, warnings: list[str]) -> Kit:
    prototile = job.prototile
    edge = edge_length(job, prototile)
    if job.region:
        return _on_region(job, job.region, prototile, edge, warnings)
    whole, counts = _whole_parts(job, prototile, edge), ordered_tiles(job)
    if sum(counts.values()) > job.max_tiles:
        cause = f"{sum(counts.values()):,} tiles are over the limit of {job.max_tiles:,}"
        raise Fault("quantities", f"{cause}; ask for fewer, or raise max_tiles")
    lots = [Lot(whole[hand], name, count) for (hand, name), count in counts.items()]
    lots = _with_spares(lots, job.spares, whole, warnings)
    return Kit(job, prototile, edge, lots, None, lots)


def _whole_parts(job: Job, prototile: Prototile, edge: float) -> list[Part]:
    if edge < _LEAST_EDGE:
        raise Fault(
            "scale", f"an edge of {edge:.3g} mm is too short; check the units, and use {_LEAST_EDGE} mm or more"
        )
    kerf = job.laser.kerf
    parts = tile_parts(prototile, edge, job.gap, job.decoration, "laser.kerf" if job.gap == kerf else "gap")
    if kerf > job.gap and job.cuts_in_place:
        finished_tile(parts[0].nominal, parts[0].name, kerf, "laser.kerf")
    return parts


def _with_spares(lots: list[Lot], spares: Spares, whole: list[Part], warnings: list[str]) -> list[Lot]:
    pieces = {(lot.part, lot.material): lot.quantity for lot in lots if lot.part.is_piece}
    extra = spare_counts(spares, pieces, whole, warnings)
    # A material that has only edge pieces of some hand gets a row for their whole tile.
    spares_only = [Lot(*row, quantity=0, spares=count) for row, count in extra.items() if count and row not in pieces]
    return spares_only + [replace(lot, spares=extra.get((lot.part, lot.material), 0)) for lot in lots]


def _on_region(job: Job, region: Region, prototile: Prototile, edge: float, warnings: list[str]) -> Kit:
    announce("Placing tiles")
    outline = region_outline(region, region.boundary == "clip" or bool(job.frame), warnings)
    site = Site(outline, edge, given_placement(job, warnings))
    require_affordable(site, job.max_tiles, job.frame.min_width + job.gap if job.frame else 0)
    require_near(site, "region.at" if any(region.at) else "parameters.shift")
    whole = _whole_parts(job, prototile, edge)
    rule = SmallPieceRule(region.small_pieces, site.tile_area, job.gap)
    site = searched(job, site, lambda trial: rule.count(clipped_cells(trial)))
    division = divide(job, region, site, warnings)
    require_count(site, division.piece_count, job.max_tiles, warnings)
    assembly = identify(job, site, division, whole)

    names, lots = list(job.materials), []
    for part, faces in assembly.by_part(np.arange(assembly.network.count)):
        for material in np.unique(assembly.material[faces]):
            own = faces[assembly.material[faces] == material]
            lots.append(Lot(part, names[material], len(own), faces=own))
    lots = _with_spares(lots, job.spares, whole, warnings)

    frame_material, backing_material = frame_materials(job)
    if job.frame and job.frame.backing:
        plates = [cleaned(plate) for plate in getattr(outline, "geoms", [outline])]
        for name, plate in zip(numbered_names("backing", len(plates)), plates, strict=True):
            lots.append(Lot(Part(name, Kind.BACKING, plate, plate), backing_material, 1))
    printed = lots
    if job.prints and job.print.panel:
        printed = [Lot(plaque_part(assembly, job.gap, warnings), frame_material, 1)]
    elif job.prints and job.frame:
        trays = [Lot(part, frame_material, 1) for part in tray_parts(job, division)]
        printed = [lot for lot in lots if lot.part.is_piece or job.draws] + trays
    if not job.draws:
        lots = printed
    elif job.print.bed:
        lots = list(dict.fromkeys(lots + printed))
    if not job.neighbors_differ:
        idle = [name for name in names if all(lot.material != name for lot in lots)]
        warnings += [f"materials.{name}: no part is made of it" for name in idle]
    return Kit(job, prototile, edge, lots, assembly, printed)
