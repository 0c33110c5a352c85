"""The layout that is cut in place: whole, and in panels where it is larger than the sheet."""

import numpy as np

from fabricate.arrays import Ints
from fabricate.dividing.blocks import fits, usable
from fabricate.geometry import size_of
from fabricate.job.model import Job
from fabricate.job.sections.materials import Stock
from fabricate.laser.drawing import Drawing
from fabricate.laser.engraving import in_place_engraving
from fabricate.laser.own_cuts import own_cuts
from fabricate.laser.shared_cuts import shared_cuts
from fabricate.laser.tabs import broken_at, farthest_offset, require_room, tabs_between_pieces
from fabricate.parts.assembly import Assembly
from fabricate.progress import counted


def in_place_drawing(job: Job, assembly: Assembly, faces: Ints | None = None) -> Drawing:
    """Of all faces, or of some given in rising order."""
    faces = np.arange(assembly.network.count) if faces is None else faces
    network, kerf = assembly.network.subset(faces), job.laser.kerf
    if job.gap > kerf + 1e-9:
        cuts = own_cuts(assembly, faces, kerf)
    else:
        cuts = shared_cuts(network, assembly.has_rim, kerf, assembly.row_height)
    if job.laser.tabs:
        width, edge = job.laser.tabs.width, assembly.site.edge
        require_room(width, max(kerf, job.gap), edge)
        finished = np.array([assembly.finished(face) for face in faces.tolist()])
        tabs = tabs_between_pieces(network, finished, gap=job.gap, row_height=assembly.row_height, edge=edge)
        # The beam is round, and takes half a kerf from each end of a break.
        within = farthest_offset(max(kerf, job.gap - kerf))
        cuts = {layer: broken_at(paths, tabs, within, width + kerf) for layer, paths in cuts.items()}
    return Drawing.of(
        in_place_engraving(assembly, faces, job.decoration) | cuts, (0, 0, *size_of(assembly.site.region))
    )


def panel_drawings(job: Job, assembly: Assembly, sheet: Stock) -> list[Drawing]:
    """Each panel in the lower left corner of a sheet, turned a quarter if it fits only so."""
    panels = []
    for panel in counted("Routing panels", range(assembly.panel.max() + 1)):
        drawing = in_place_drawing(job, assembly, np.flatnonzero(assembly.panel == panel))
        x0, y0, x1, y1 = drawing.bounds
        spin, corner = (1, complex(x0, y0)) if fits((x1 - x0, y1 - y0), usable(sheet)) else (1j, complex(-y1, x0))
        to = complex(sheet.margin, sheet.margin) - corner
        layers = {layer: paths.moved(spin, to) for layer, paths in drawing.layers.items()}
        panels.append(Drawing(layers, (0, 0, sheet.width, sheet.height)))
    return panels
