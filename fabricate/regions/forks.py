"""Where three lines meet. Straight lines across an outline are construction lines; other forks leave it in doubt."""

from collections.abc import Sequence

import shapely

from fabricate.geometry import islands
from fabricate.job.faults import Fault
from fabricate.regions import junctions
from fabricate.regions.areas import merged
from fabricate.regions.junctions import Edge
from fabricate.regions.notes import CHOOSE
from fabricate.regions.strokes import DOUBLE_REACH, Linework, Locate, Stroke, lies_along


def without_forks(strays: list[Stroke], tolerance: float, locate: Locate) -> Linework:
    """The loops that are left when construction lines are set aside, and the other strokes."""
    edges = junctions.edges_of(strays, tolerance)
    ends = junctions.ends_of(strays).ravel()
    loops, used = [], set()
    for group in junctions.connected_groups(edges, junctions.without_dead_ends(edges, range(len(strays)))):
        forks = {node: len(own) for node, own in junctions.meetings(edges, group).items() if len(own) % 2}
        if not forks:
            continue
        # Ends that meet within the tolerance must meet exactly to enclose anything.
        snapped = {edge: strays[edge].with_ends(*ends[list(edges[edge])]) for edge in group}
        outermost = _outermost(snapped, tolerance)
        if not _is_outline_with_construction_lines(strays, edges, group, set(outermost), tolerance):
            node, count = next(iter(forks.items()))
            raise Fault("region.path", f"{count} lines meet at {locate(ends[node])}; leave two, or {CHOOSE}")
        loops += [junctions.joined(strays, cycle).shut() for cycle in junctions.cycles(edges, outermost)]
        used.update(outermost)
    return Linework(loops, [stray for edge, stray in enumerate(strays) if edge not in used])


def _outermost(strokes: dict[int, Stroke], tolerance: float) -> list[int]:
    """Those that lie on the boundary of all that the strokes enclose."""
    noded = shapely.get_parts(shapely.union_all([stroke.line for stroke in strokes.values()]))
    boundary = merged(islands(shapely.polygonize(noded.tolist()))).boundary
    return [edge for edge, stroke in strokes.items() if lies_along(stroke.points, boundary, DOUBLE_REACH * tolerance)]


def _is_outline_with_construction_lines(
    strays: list[Stroke], edges: Sequence[Edge], group: list[int], outermost: set[int], tolerance: float
) -> bool:
    """Inner lines that bend may be a notch, and those that enclose something may be a hole."""
    if not outermost or any(len(own) != 2 for own in junctions.meetings(edges, outermost).values()):
        return False
    if junctions.without_dead_ends(edges, [edge for edge in group if edge not in outermost]):
        return False
    inner_chains = [chain for chain in junctions.chains(edges, group) if chain[0][0] not in outermost]
    return all(junctions.joined(strays, chain).is_straight(tolerance) for chain in inner_chains)
