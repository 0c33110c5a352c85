"""Faces that share their edges exactly: who borders whom, and along what."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from fabricate.arrays import Floats, Ints, Mask, Points
from fabricate.geometry import Polygonal, Shapes, lines
from fabricate.graphs import Neighbors

# What lies across an edge where no face does.
RIM = -1  # the region ends here
EMPTY = -2  # the place of a tile that is left out


class HalfEdges(NamedTuple):
    """Before it is known what lies across them."""

    tail: Ints
    head: Ints
    face: Ints

    def followed_by(self, others: "HalfEdges") -> "HalfEdges":
        return HalfEdges(*(np.concatenate(pair) for pair in zip(self, others, strict=True)))


@dataclass(frozen=True)
class Network:
    """Half-edges, each with its face on the left. Those of one tile follow each other around it."""

    points: Points
    tail: Ints
    head: Ints
    face: Ints
    across: Ints
    count: int  # of faces

    @classmethod
    def from_half_edges(cls, points: Points, half_edges: HalfEdges, *, unpaired: int) -> "Network":
        """Two half-edges between the same corners are paired. `unpaired` is what lies across the others."""
        tail, head, face = half_edges
        keys = np.minimum(tail, head).astype(np.int64)
        keys *= len(points)
        keys += np.maximum(tail, head)
        order = np.argsort(keys).astype(np.int32)
        keys = keys[order]
        paired = np.flatnonzero(keys[1:] == keys[:-1])
        first, second = order[paired], order[paired + 1]
        across = np.full(len(face), unpaired, dtype=np.int32)
        across[first], across[second] = face[second], face[first]
        return cls(points, tail, head, face, across, int(face.max(initial=-1)) + 1)

    def only(self, half_edges: Mask | Ints) -> "Network":
        return Network(
            self.points,
            tail=self.tail[half_edges],
            head=self.head[half_edges],
            face=self.face[half_edges],
            across=self.across[half_edges],
            count=self.count,
        )

    def joints(self) -> "Network":
        """Each edge between two faces once, as the lower face has it."""
        return self.only(self.across > self.face)

    def regrouped(self, owner: Ints) -> "Network":
        """Each face becomes part of face `owner[face]`, or is left out where that is EMPTY."""
        # As negative indices, EMPTY and RIM find themselves at the end.
        lookup = np.concatenate([owner, [EMPTY, RIM]]).astype(np.int32)
        face, across = lookup[self.face], lookup[self.across]
        regrouped = Network(self.points, self.tail, self.head, face, across, int(owner.max(initial=-1)) + 1)
        return regrouped.only((face >= 0) & (face != across))

    def subset(self, faces: Ints) -> "Network":
        """Some faces, given in rising order and numbered anew, as if the others had been left out."""
        if len(faces) == self.count:
            return self
        owner = np.full(self.count, EMPTY)
        owner[faces] = np.arange(len(faces))
        return self.around(faces).regrouped(owner)

    def around(self, faces: Ints) -> "Network":
        """The half-edges of some faces only."""
        wanted = np.zeros(self.count, dtype=bool)
        wanted[faces] = True
        return self.only(wanted[self.face])

    def merged(self) -> "Network":
        """All faces as one."""
        border = self.only(self.across < 0)
        return border.regrouped(np.zeros(self.count, dtype=np.int32))

    @property
    def segments(self) -> Points:
        """(half-edges, 2)."""
        return np.stack([self.points[self.tail], self.points[self.head]], axis=1)

    @property
    def lengths(self) -> Floats:
        lengths: Floats = np.abs(self.points[self.head] - self.points[self.tail])
        return lengths

    @cached_property
    def neighbors(self) -> Neighbors:
        # A run of half-edges along one joint names its pair once.
        new = self.across >= 0
        new[1:] &= (self.across[1:] != self.across[:-1]) | (self.face[1:] != self.face[:-1])
        return Neighbors.from_pairs(self.count, self.face[new], self.across[new])

    def line_work(self, faces: Ints) -> Shapes:
        """For each of the faces, given in rising order, its half-edges as one geometry."""
        own = self.around(faces)
        own = own.only(np.argsort(own.face, kind="stable"))
        work = np.full(len(faces), shapely.MultiLineString(), dtype=object)
        if len(own.face):
            shapely.multilinestrings(lines(own.segments), indices=np.searchsorted(faces, own.face), out=work)
        return work

    def outlines(self, faces: Ints) -> Shapes:
        return shapely.build_area(self.line_work(faces))

    def covered_area(self) -> Polygonal:
        area: Polygonal = self.merged().outlines(np.array([0]))[0]
        return area

    def bounds(self) -> Floats:
        """(4, faces): x0, y0, x1, y1."""
        bounds = np.full((4, self.count), np.inf)
        corners = self.points[self.tail]
        for row, values in zip(bounds, (corners.real, corners.imag, -corners.real, -corners.imag), strict=True):
            np.minimum.at(row, self.face, values)
        bounds[2:] *= -1
        return bounds
