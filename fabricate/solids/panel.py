"""The whole tiling as one solid, with grooves for its joints."""

from fabricate.job.model import Job, Panel
from fabricate.parts.assembly import Assembly
from fabricate.parts.part import Part
from fabricate.solids.body import OVERSHOOT, Solid, Volume, prism, sound_solid
from fabricate.solids.features import Features, require, require_depth, require_fit
from fabricate.solids.piece import piece_volumes
from fabricate.solids.relief import band


def panel_solid(job: Job, panel: Panel, part: Part, assembly: Assembly, features: Features, reach: float) -> Solid:
    edge = assembly.site.edge
    width = panel.groove_width or max(job.gap, min(1.0, 0.15 * edge))
    depth = panel.groove_depth or min(1.0, features.thickness / 3)
    require_fit([part], features)
    require("print.panel.groove_width", width, [part], lambda part: max(edge / 2, job.gap))
    under = max(features.bottom_chamfer, features.magnet.depth if features.magnet else 0)
    require_depth("print.panel.groove_depth", depth, [part], features.thickness - under)
    joints = assembly.joints().segments

    def build(nudge: float) -> list[Volume]:
        top = features.thickness + features.line_depth + OVERSHOOT
        grooves = (
            prism(band(joints, width + 1.7 * nudge), features.thickness - depth - nudge, top) if len(joints) else None
        )
        return piece_volumes(part, features, nudge, grooves)

    return sound_solid("the panel", build, reach)
