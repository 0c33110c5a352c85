"""The figures for cutters and molds, as the manifest gives them."""

from collections import Counter
from typing import TYPE_CHECKING

from fabricate.job.sections.printing import Mold
from fabricate.report.wording import MM3_PER_CM3

if TYPE_CHECKING:  # a job without solids does not load the mesh libraries
    from fabricate.solids.tools.plan import ToolSet, WetPiece


def tool_figures(tool_set: "ToolSet") -> dict[str, object]:
    asked = tool_set.asked
    return {
        "style": asked.style if isinstance(asked, Mold) else None,
        "shrinkage_percent": asked.shrinkage,
        "wet_scale": asked.wet_scale,
        "tools": dict(Counter(tool.kind for tool in tool_set.tools)),
        "wet_pieces": {piece.name: _of_piece(piece) for piece in tool_set.wet_pieces},
        "wet_volume_ml": tool_set.wet_volume / MM3_PER_CM3,
        "pieces_without_tool": tool_set.without_tool,
    }


def _of_piece(piece: "WetPiece") -> dict[str, object]:
    return {
        "whole": piece.is_whole,
        "width_mm": piece.width,
        "height_mm": piece.height,
        "thickness_mm": piece.thickness,
        "volume_ml": piece.volume / MM3_PER_CM3,
        "pour_ml": None if piece.to_pour is None else piece.to_pour / MM3_PER_CM3,
    }
