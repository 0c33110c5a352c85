"""Which tiles are taken whole."""

from typing import NamedTuple

import numpy as np

from fabricate.arrays import Ints
from fabricate.placing.frame import FrameRule, framed_tiles
from fabricate.placing.site import Site


class Selection(NamedTuple):
    indices: Ints  # into the site's tiles
    strays: int = 0  # how many more lie within the frame, but could not be held by it


def whole_tiles(site: Site, frame: FrameRule | None) -> Selection:
    """The tiles within the region, or within its frame."""
    if frame:
        return Selection(*framed_tiles(site, frame))
    return Selection(np.flatnonzero(site.inside()))
