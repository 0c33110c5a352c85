"""The whole tiling as one solid, with grooves for its joints."""

from manifold3d import Manifold

from fabricate.job.sections.printing import Plaque
from fabricate.parts.assembly import Assembly
from fabricate.parts.part import Part
from fabricate.solids.body import OVERSHOOT, Solid, prism, sound_solid
from fabricate.solids.features import Features, deepest_groove, usual_width
from fabricate.solids.piece import piece_volumes
from fabricate.solids.relief import band
from fabricate.solids.room import require


def plaque_solid(
    panel: Plaque, part: Part, assembly: Assembly, features: Features, *, gap: float, reach: float
) -> Solid:
    edge = assembly.site.edge
    under = max(features.bottom_chamfer, features.magnet.depth if features.magnet else 0)
    deepest = deepest_groove(features.thickness - under)
    width = panel.groove_width or max(gap, usual_width(edge))
    depth = panel.groove_depth or min(1.0, features.thickness / 3, deepest)
    require("print.panel.groove_width", width, [(part, max(edge / 2, gap))])
    require("print.panel.groove_depth", depth, [(part, deepest)])
    joints = assembly.joints().segments

    def build(nudge: float) -> list[Manifold]:
        top = features.thickness + features.line_depth + OVERSHOOT
        grooves = (
            prism(band(joints, width + 1.7 * nudge), features.thickness - depth - nudge, top) if len(joints) else None
        )
        return piece_volumes(part, features, nudge, grooves)

    return sound_solid("the panel", build, reach)
