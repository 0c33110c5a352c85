"""All that a job cuts: the drawings of each layout that it asks for."""

from dataclasses import dataclass, field

from fabricate.dividing.blocks import fits, usable
from fabricate.geometry import size_of
from fabricate.job.model import Job
from fabricate.job.sections.laser import Laser
from fabricate.laser.drawing import Drawing
from fabricate.laser.in_place import in_place_drawing, panel_drawings
from fabricate.laser.layers import CUTTING, layer_colors
from fabricate.laser.sheets import NestedSheet, nested_sheets, part_drawing, sheet_drawing
from fabricate.parts.kit import Kit
from fabricate.parts.part import Kind, Part
from fabricate.progress import announce, counted

_LEAST_PLAY = 0.02  # mm; no cutter holds its sizes closer


@dataclass
class Cutting:
    in_place: Drawing | None = None
    panels: list[Drawing] = field(default_factory=list)
    sheets: list[NestedSheet] = field(default_factory=list)
    sheet_drawings: list[Drawing] = field(default_factory=list)  # empty where sheets are only counted
    parts: dict[Part, Drawing] = field(default_factory=dict)


def plan_cutting(kit: Kit, warnings: list[str]) -> Cutting:
    job, laser, assembly, plan = kit.job, kit.job.laser, kit.assembly, Cutting()
    if assembly and job.cuts_in_place:
        announce("Routing cuts")
        plan.in_place = in_place_drawing(job, assembly)
        if laser.sheet and assembly.panel.max() > 0:
            plan.panels = panel_drawings(job, assembly, laser.sheet)
    if laser.sheet and job.nests:
        plan.sheets = nested_sheets(kit, laser.sheet)
    if job.draws and "sheets" in laser.layouts:
        plan.sheet_drawings = [sheet_drawing(kit, sheet) for sheet in counted("Drawing sheets", plan.sheets)]
    if job.draws:
        for part in dict.fromkeys(lot.part for lot in kit.lots if lot.part.is_cut):
            # The assembled layout has no place for a backing plate.
            if "parts" in laser.layouts or (part.kind == Kind.BACKING and job.cuts_in_place):
                plan.parts[part] = part_drawing(part, laser.kerf)
    warnings += _limits_in_place(kit) if plan.in_place else []
    warnings += _lack_of_play(job) if plan.parts or plan.sheet_drawings else []
    warnings += _colors_that_cut(laser, [plan.in_place, *plan.sheet_drawings])
    return plan


def _colors_that_cut(laser: Laser, drawings: list[Drawing | None]) -> list[str]:
    colors, used = layer_colors(laser), {layer for drawing in drawings if drawing for layer in drawing.layers}
    cutting = {colors[layer] for layer in used.intersection(CUTTING)}
    clashing = [layer for layer in colors if layer in used and layer not in CUTTING and colors[layer] in cutting]
    return [
        f"laser.colors: {layer} has the color of a cut, so a laser may cut it; give it another" for layer in clashing
    ]


def _lack_of_play(job: Job) -> list[str]:
    """Marquetry asks for no gap, and gives its kerf. A frame, or a kerf of 0, suggests that the gap was forgotten."""
    is_loose = set(job.laser.layouts) != {"assembled"}
    if not is_loose or job.gap >= _LEAST_PLAY or not (job.frame or job.laser.kerf == 0):
        return []
    risk = "go into the frame" if job.frame else "go together"
    return [f"gap: the pieces have no play, and may not {risk}; give a gap such as 0.2 mm"]


def _limits_in_place(kit: Kit) -> list[str]:
    job, laser, notes = kit.job, kit.job.laser, []
    if job.gap < laser.kerf - 1e-9:
        notes.append(
            f"gap: pieces cut in place stand one kerf, {laser.kerf:g} mm, apart and not {job.gap:g} mm; "
            "use the sheets or parts layout for a closer fit"
        )
    if job.spares.percent and set(laser.layouts) == {"assembled"}:
        cause = "they are neither in the assembled layout nor in its sheets to buy"
        notes.append(f"spares: {cause}; add sheets or parts to laser.layouts")
    for part in (lot.part for lot in kit.lots if lot.part.kind == Kind.BACKING):
        size = size_of(part.tool_path(laser.kerf))
        if laser.sheet and not fits(size, usable(laser.sheet), may_turn=True):
            notes.append(f"frame.backing: {part.name} is larger than laser.sheet; buy larger stock for it")
    return notes
