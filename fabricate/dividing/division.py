"""The region divided into faces: whole tiles, edge pieces and the sections of a frame."""

from typing import NamedTuple

import numpy as np

from fabricate.arrays import Ints, Mask
from fabricate.dividing.blocks import blocks, fits, usable
from fabricate.dividing.cells import Cells, clipped_cells, whole_cells
from fabricate.dividing.small_pieces import SmallCount, SmallPieceRule
from fabricate.geometry import MITER_LIMIT
from fabricate.graphs import components, numbered
from fabricate.job.faults import Fault
from fabricate.job.model import Job
from fabricate.job.sections.region import Region, SmallPieces
from fabricate.network import Network
from fabricate.placing.selection import too_small, whole_tiles
from fabricate.placing.site import Site


class Division(NamedTuple):
    cells: Cells
    units: Network  # the cells with small ones merged, the frame's too: what panels and trays are split between
    owner: Ints  # the face of each cell, or EMPTY
    network: Network  # the faces: pieces first, then the frame
    piece_count: int
    panel: Ints
    small: SmallCount


def divide(job: Job, region: Region, site: Site, warnings: list[str]) -> Division:
    if region.boundary == "clip":
        cells = clipped_cells(site)
        rule = SmallPieceRule(region.small_pieces, site.tile_area, job.gap)
        owner, small = rule.apply(cells, np.ones(len(cells.tile), dtype=bool))
        if (owner < 0).all():
            raise Fault("region", "no piece of it is large enough to make; check its size, the scale and the gap")
        owner = numbered(owner)
        network = cells.network.regrouped(owner)
        return Division(cells, network, owner, network, network.count, _panels(job, network, True), small)

    chosen, strays = (np.flatnonzero(site.overlapping()), 0) if region.boundary == "cover" else whole_tiles(job, site)
    if not len(chosen):
        raise too_small(job, site)
    if strays:
        warnings.append(f"{strays} tile(s) stood apart or hung by a corner, and became part of the frame")
    if job.frame:
        return _framed(job, site, chosen)
    cells = whole_cells(site, chosen)
    network = cells.network
    return Division(
        cells, network, np.arange(network.count), network, network.count, _panels(job, network, False), SmallCount()
    )


def _framed(job: Job, site: Site, chosen: Ints) -> Division:
    """The frame is what is left of the clipped tiling, so it can be split along tile edges like the rest."""
    cells = clipped_cells(site)
    in_frame = ~np.isin(cells.tile, chosen)
    unit, _ = SmallPieceRule(SmallPieces.model_construct(), site.tile_area, job.gap).apply(cells, in_frame)
    unit = numbered(np.where(in_frame & (unit >= 0), unit + len(unit), unit))
    units = cells.network.regrouped(unit)
    panel = _panels(job, units, True)
    face = connected_groups(units, panel, np.arange(units.count) >= len(chosen))
    face_panel = np.zeros(face.max() + 1, dtype=np.int64)
    face_panel[face] = panel
    owner = np.where(unit >= 0, face[unit], unit)
    return Division(cells, units, owner, units.regrouped(face), len(chosen), face_panel, SmallCount())


def connected_groups(network: Network, section: Ints, joinable: Mask) -> Ints:
    """A number for each face, shared by joinable faces that hang together within one section."""
    joints = network.joints()
    joints = joints.only(
        joinable[joints.face] & joinable[joints.across] & (section[joints.face] == section[joints.across])
    )
    return numbered(components(network.count, joints.face, joints.across))


def may_turn_panels(job: Job) -> bool:
    return not any(material.grain for material in job.materials.values())


def _panels(job: Job, network: Network, has_rim: bool) -> Ints:
    one_panel = np.zeros(network.count, dtype=np.int64)
    if not (job.laser.sheet and job.cuts_in_place):
        return one_panel
    bounds, room, kerf = network.bounds(), usable(job.laser.sheet), job.laser.kerf * has_rim
    size = bounds[2].max() - bounds[0].min() + kerf, bounds[3].max() - bounds[1].min() + kerf
    if fits(size, room, may_turn_panels(job)):
        return one_panel
    # The tool path around a pointed edge piece reaches this far beyond it.
    reach = (MITER_LIMIT + 1) * kerf / 2
    return blocks(bounds + np.array([[-1], [-1], [1], [1]]) * reach, room, may_turn_panels(job), "laser.sheet")
