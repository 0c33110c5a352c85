"""What holds the tiles, as solids: a frame, its backing, and a tray."""

from fabricate.geometry import offset
from fabricate.job.model import Job
from fabricate.parts.layout import Layout
from fabricate.parts.part import Part
from fabricate.solids.body import OVERSHOOT, Volume, prism
from fabricate.solids.chamfer import slab
from fabricate.solids.features import require_chamfers

_SLIVER = 1e-3  # mm


def tray_height(layout: Layout) -> float:
    job = layout.job
    thickest = max(job.print_thickness(lot.material) for lot in layout.lots if lot.part.is_piece)
    return job.print.tray.floor + (job.print.tray.depth or thickest)


def tray_volume(job: Job, tray: Part, height: float, nudge: float) -> Volume:
    floor, bevel = job.print.tray.floor, job.print.bottom_chamfer
    require_chamfers([tray], floor, 0, bevel)
    # Where a section's floor is open to the next, the pocket runs out over its edge.
    bare = offset(tray.finished.difference(tray.walls), -_SLIVER)
    pocket = offset(bare, _SLIVER + OVERSHOOT).difference(offset(tray.walls, nudge))
    block = slab(tray.finished, height, 0, bevel and bevel + nudge)
    return block if pocket.is_empty else block - prism(pocket, floor, height + OVERSHOOT)
