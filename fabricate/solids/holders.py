"""What holds the tiles, as solids: a frame, its backing, and a tray."""

from manifold3d import Manifold

from fabricate.geometry import offset
from fabricate.parts.kit import Kit
from fabricate.parts.part import Part
from fabricate.solids.body import OVERSHOOT, prism
from fabricate.solids.chamfer import slab
from fabricate.solids.room import eased_chamfer

_SLIVER = 1e-3  # mm


def tray_height(kit: Kit) -> float:
    job = kit.job
    thickest = max(job.print_thickness(lot.material) for lot in kit.lots if lot.part.is_piece)
    return job.print.tray.floor + (job.print.tray.depth or thickest)


def tray_bevel(tray: Part, floor: float, asked: float, warnings: list[str]) -> float:
    """The tiles' bottom chamfer, or as much of it as the tray's floor has room for."""
    bevel = eased_chamfer(tray, asked, floor)
    if bevel < asked:
        warnings.append(
            f"print.bottom_chamfer: {asked:g} mm does not fit the floor of {tray.name}; it gets {bevel:g} mm"
        )
    return bevel


def tray_volume(tray: Part, *, floor: float, height: float, bevel: float, nudge: float) -> Manifold:
    # Where a section's floor is open to the next, the pocket runs out over its edge.
    bare = offset(tray.finished.difference(tray.walls), -_SLIVER)
    pocket = offset(bare, _SLIVER + OVERSHOOT).difference(offset(tray.walls, nudge))
    block = slab(tray.finished, height, 0, bevel and bevel + nudge)
    return block if pocket.is_empty else block - prism(pocket, floor, height + OVERSHOOT)
