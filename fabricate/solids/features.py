"""The sizes of what is cut into a printed piece, and whether they fit it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from fabricate.geometry import islands, largest_fitting, offset
from fabricate.job.faults import Fault, at_most
from fabricate.job.model import Magnet, Print
from fabricate.parts.part import Kind, Part
from fabricate.solids.relief import footprint

WALL = 0.4  # mm, one nozzle: the least that is left beside or under a pocket or a groove
_SIDE = 0.1  # mm of upright side between the two chamfers
_FLAT = 0.05  # mm: the least width of a flat face
_LAND = 1 / 3  # of a face must stay clear of relief


@dataclass(frozen=True)
class Features:
    thickness: float
    chamfer: float
    bottom_chamfer: float
    style: str
    line_width: float
    line_depth: float
    mark_depth: float  # 0 without marks
    magnet: Magnet | None

    @classmethod
    def of(cls, asked: Print, thickness: float, edge: float) -> "Features":
        usual_depth = min(0.6, thickness / 4)
        return cls(
            thickness,
            asked.chamfer,
            asked.bottom_chamfer,
            asked.relief.style,
            asked.relief.width or min(1.0, 0.15 * edge),
            asked.relief.depth or usual_depth,
            usual_depth if asked.mark_flipped else 0,
            asked.magnet,
        )

    def has_relief(self, part: Part) -> bool:
        return self.style != "none" and bool(part.strokes)

    def sunk(self, part: Part) -> float:
        """How far anything is cut into the part's face."""
        grooved = self.has_relief(part) and self.style != "ridge"
        return max(self.line_depth * grooved, self.mark_depth * part.flipped)


def require(key: str, asked: float, parts: Sequence[Part], largest: Callable[[Part], float]) -> None:
    """Name the part with the least room, so that the value given cures them all."""
    limit, index = min(((largest(part), index) for index, part in enumerate(parts)), default=(asked, 0))
    if asked > limit + 1e-9:
        part = parts[index]
        cure = f"use at most {at_most(limit)} mm" if limit > 0 else "there is no room for any, so remove it"
        other = "raise region.small_pieces.min_width" if part.kind == Kind.EDGE else "make the part larger or thicker"
        raise Fault(key, f"{asked:g} mm does not fit the part {part.name}; {cure}, or {other}")


def _widest_chamfer(part: Part, asked: float) -> float:
    def leaves_a_face(width: float) -> bool:
        flats = len(islands(offset(part.finished, -width - _FLAT / 2)))
        return flats == 1 or (flats > 1 and part.kind != Kind.TILE)

    # A tile's face that has broken in two may be one again further on, so the first break counts.
    steps = [asked * step / 16 for step in range(1, 17)] if part.kind == Kind.TILE else [asked]
    broken = next((width for width in steps if not leaves_a_face(width)), None)
    return asked if broken is None else largest_fitting(leaves_a_face, broken)


def _widest_line(part: Part, asked: float) -> float:
    def leaves_land(width: float) -> bool:
        return bool(part.finished.difference(footprint(part, width)).area > _LAND * part.finished.area)

    return asked if leaves_land(asked) else largest_fitting(leaves_land, asked)


def require_chamfers(parts: Sequence[Part], thickness: float, top: float, bottom: float) -> None:
    for key, width, room in (("bottom_chamfer", bottom, thickness), ("chamfer", top, thickness - bottom)):
        if width:
            require(f"print.{key}", width, parts, partial(_widest_chamfer, asked=min(width, room - _SIDE)))


def require_fit(parts: Sequence[Part], features: Features) -> None:
    thickness, magnet = features.thickness, features.magnet
    require_chamfers(parts, thickness, features.chamfer, features.bottom_chamfer)
    lined = [part for part in parts if features.has_relief(part)]
    # A sliver at the edge may be all groove.
    judged = [part for part in lined if part.kind == Kind.TILE] or sorted(lined, key=lambda p: p.finished.area)[-1:]
    require("print.relief.width", features.line_width, judged, lambda part: _widest_line(part, features.line_width))
    if features.style != "ridge":
        require_depth("print.relief.depth", features.line_depth, lined, thickness - features.bottom_chamfer)
    if magnet:
        require("print.magnet.depth", magnet.depth, parts, lambda part: thickness - features.sunk(part) - WALL)
        rim = WALL + max(features.bottom_chamfer, features.chamfer - (thickness - magnet.depth))
        require("print.magnet.diameter", magnet.diameter, parts, lambda part: 2 * (part.widest[1] - rim))


def require_depth(key: str, depth: float, parts: Sequence[Part], material: float) -> None:
    """A groove leaves a wall under it, or half the material where that is less."""
    require(key, depth, parts, lambda part: material - min(WALL, material / 2))
