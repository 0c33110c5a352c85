"""Where the tiling lies on the region, and which tiles are taken whole."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fabricate.arrays import Ints
from fabricate.geometry import Shape, offset, polygons, widest_circle
from fabricate.job.faults import Fault, at_most
from fabricate.job.model import Job
from fabricate.placing.frame import framed_tiles
from fabricate.placing.search import best_placement
from fabricate.placing.site import Placement, Site, tiles_to_build
from fabricate.tiling.family import MAX_DISTANCE


def whole_tiles(job: Job, site: Site) -> tuple[Ints, int]:
    """The tiles within the region or its frame, and how many more a frame could not hold."""
    if job.frame:
        return framed_tiles(site, job.frame.min_width, max(job.gap, job.laser.kerf))
    return np.flatnonzero(site.inside()), 0


def searched(job: Job, site: Site, count_small: Callable[[Site], int]) -> Site:
    if not (search := job.search):
        return site

    def score(placement: Placement) -> tuple[int, int]:
        trial = replace(site, placement=placement)
        small = count_small(trial) if search.goal == "fewest_small_pieces" else 0
        return -small, len(whole_tiles(job, trial)[0])

    tile_width = site.prototile.extent * site.edge
    return replace(site, placement=best_placement(search, site.placement, tile_width, score))


def too_small(job: Job, site: Site) -> Fault:
    """The fault of a region that holds no whole tile, with the largest scale at which it holds one."""
    room: Shape = site.region
    if job.frame:
        room = offset(room, -job.frame.min_width - max(job.gap, job.laser.kerf) / 2)
        if room.is_empty:
            widest = at_most(widest_circle(site.region)[1] / 2)
            return Fault("frame.min_width", f"the frame would fill the region; use {widest} mm or less")
    prototile, radius = site.prototile, widest_circle(room)[1]
    sure = radius / prototile.extent  # whichever tile lies at the widest place then fits
    edge = min(site.edge, radius / widest_circle(polygons(prototile.ring(0)))[1])
    form, unit, size, power = "{}", "mm", 1.0, 1
    if not job.scale.edge:
        form, unit, size, power = (
            ("{{width: {}}}", "mm", prototile.extent, 1)
            if job.scale.width
            else ("{{area: {}}}", "mm2", prototile.area, 2)
        )
    while True:
        value = at_most(size * edge**power)
        edge = (float(value) / size) ** (1 / power)
        if edge <= sure:
            break
        affordable = (
            tiles_to_build(site.region, prototile, edge) < 20_000 and abs(site.placement.at) < MAX_DISTANCE * edge
        )
        if affordable and len(whole_tiles(job, replace(site, edge=edge))[0]):
            break
        edge *= 0.995
    cure = f"the largest scale that fits is {form.format(f'{value} {unit}')}. Or enlarge the region"
    return Fault("scale", f"the region holds no whole tile {prototile.extent * site.edge:.4g} mm across; {cure}")
