"""A guide's contents, read back from its file without its script."""

import json
import re
import zlib
from base64 import b64decode

import numpy as np
import shapely
from shapely import affinity


class Guide:
    def __init__(self, folder):
        packed = re.search(r'id="contents">([^<]*)<', (folder / "guide.html").read_text(encoding="utf-8"))[1]
        vars(self).update(json.loads(zlib.decompress(b64decode(packed))))
        paths = self.paths
        starts = np.reshape(paths["jumps"], (-1, 2)).cumsum(axis=0) * paths["start_unit"]
        steps = np.reshape(paths["distinct_steps"], (-1, 2))[np.cumsum(paths["step_changes"])] * paths["step_unit"]
        of_each = np.split(steps, np.cumsum(paths["step_counts"])[:-1])
        self._points = [np.vstack([start, own]).cumsum(axis=0) for start, own in zip(starts, of_each, strict=True)]

    def lines(self, span):
        return [shapely.LineString(points) for points in self._points[slice(*span)]]

    def shape(self, place):
        part, _, _, _, x, y, angle, mirrored = place
        outer, *holes = (points[:-1] for points in self._points[slice(*self.parts[part]["outline"])])
        own = affinity.scale(shapely.Polygon(outer, holes), 1, -1 if mirrored else 1, origin=(0, 0))
        return affinity.translate(affinity.rotate(own, angle, (0, 0)), x, y)

    def names(self, place):
        return self.parts[place[0]]["name"], self.materials[place[1]]["name"]
