"""Shared edges as few, long paths, in an order that never cuts within a loose piece.

Something comes loose just when a cut closes a cycle. So an edge may close a cycle only if it is the
last one of a face, which then falls out alone. Within that rule the router follows the recipe for
the fewest paths: begin and end each one where an odd number of uncut edges meet.
"""

from typing import NamedTuple

import numpy as np

from fabricate.arrays import TIE_DIGITS, Floats, Ints, Mask, Points, offsets_of, turn
from fabricate.laser.travel import Step, Trail, shortened
from fabricate.network import Network

_NEVER = 10**9
_JOINTS_FOR_RETRIES = 6000  # a layout is routed from several sides until this many joints have been
_PIERCE = 4  # edges of travel that one more path is worth
_LEAN = 0.3  # how strongly starts are drawn to one side, so that none is left far behind


class _Joint(NamedTuple):
    """The edges from one junction to the next."""

    corners: list[int]
    faces: tuple[int, int]

    def end(self, last: bool) -> int:
        return self.corners[-1] if last else self.corners[0]


def few_paths(network: Network, to_cut: Mask) -> tuple[Ints, Ints]:
    """Corner numbers and path offsets. `to_cut` picks one half-edge of each edge that is to be cut now."""
    joints = _joints(network.only(to_cut))
    # The last entry stands for the outside, which never falls out. Nor does a face with an edge that waits.
    sides = np.append(np.bincount(network.face, minlength=network.count), _NEVER)
    for faces in (network.face[to_cut], network.across[to_cut]):
        np.subtract.at(sides, faces, 1)
    uncut = (np.minimum(sides, 1) * _NEVER).tolist()
    for joint in joints:
        for face in joint.faces:
            uncut[face] += 1

    def ends_of(paths: list[Trail]) -> Points:
        """(paths, 2): where each starts and stops."""
        corners = [
            (joints[path[0].joint].end(path[0].backward), joints[path[-1].joint].end(not path[-1].backward))
            for path in paths
        ]
        return network.points.take(np.array(corners))

    def cost(paths: list[Trail]) -> float:
        ends = ends_of(paths)
        return round(float(np.abs(ends[1:, 0] - ends[:-1, 1]).sum() + pierce * len(paths)), TIE_DIGITS)

    pierce = _PIERCE * network.only(to_cut).lengths.mean()
    headings = range(0, 360, 90)[: max(_JOINTS_FOR_RETRIES // len(joints), 1)]
    paths = min(
        (_Router(network.points, joints, uncut.copy(), turn(heading)).route() for heading in headings), key=cost
    )
    falls_out = [tuple(face for face in joint.faces if uncut[face] < _NEVER) for joint in joints]
    lines = []
    for path in shortened(paths, ends_of(paths), falls_out):
        runs = [joints[step.joint].corners[:: -1 if step.backward else 1] for step in path]
        lines.append(runs[0] + [corner for run in runs[1:] for corner in run[1:]])
    return np.concatenate(lines), offsets_of(np.array([len(line) for line in lines]))


def _joints(edges: Network) -> list[_Joint]:
    tails, heads = edges.tail.tolist(), edges.head.tolist()
    faces = list(zip(edges.face.tolist(), edges.across.tolist(), strict=True))
    leaving = {(tail, pair): index for index, (tail, pair) in enumerate(zip(tails, faces, strict=True))}
    degree = np.bincount(np.concatenate([edges.tail, edges.head])).tolist()
    following = [
        leaving.get((head, pair)) if degree[head] == 2 else None for head, pair in zip(heads, faces, strict=True)
    ]
    continued, done, joints = set(following), set(), []
    for first in sorted(range(len(tails)), key=lambda index: index in continued):
        corners = [tails[first]]
        edge: int | None = first
        while edge is not None and edge not in done:
            done.add(edge)
            corners.append(heads[edge])
            edge = following[edge]
        if len(corners) > 1:
            joints.append(_Joint(corners, faces[first]))
    return joints


class _Router:
    def __init__(self, points: Points, joints: list[_Joint], uncut: list[int], heading: complex) -> None:
        self.joints, self.uncut = joints, uncut
        junctions, ends = np.unique([(joint.corners[0], joint.corners[-1]) for joint in joints], return_inverse=True)
        self.places, self.ends = points[junctions], ends.reshape(-1, 2).tolist()
        self.lean = (_LEAN * (self.places / heading).real).round(TIE_DIGITS)
        self.open: list[list[int]] = [[] for _ in junctions]  # the uncut joints at each junction
        for joint, pair in enumerate(self.ends):
            for junction in pair:
                self.open[junction].append(joint)
        # Union-find over the cuts made. Without path compression, so that a step can be undone.
        self.parent, self.size = list(range(len(junctions))), [1] * len(junctions)

    def _root(self, junction: int) -> int:
        while self.parent[junction] != junction:
            junction = self.parent[junction]
        return junction

    def _fewest_sides_left(self, joint: int) -> int:
        left, right = self.joints[joint].faces
        return min(self.uncut[left], self.uncut[right])

    def _is_safe(self, joint: int) -> bool:
        start, end = self.ends[joint]
        return self._fewest_sides_left(joint) == 1 or self._root(start) != self._root(end)

    def _cut(self, joint: int) -> tuple[int, int]:
        for junction in self.ends[joint]:
            self.open[junction].remove(joint)
        for face in self.joints[joint].faces:
            self.uncut[face] -= 1
        small, large = sorted(map(self._root, self.ends[joint]), key=self.size.__getitem__)
        if small != large:
            self.parent[small] = large
            self.size[large] += self.size[small]
        return small, large

    def _undo(self, joint: int, small: int, large: int) -> None:
        for junction in self.ends[joint]:
            self.open[junction].append(joint)
        for face in self.joints[joint].faces:
            self.uncut[face] += 1
        if small != large:
            self.parent[small] = small
            self.size[large] -= self.size[small]

    def _walk(self, at: int, end_anywhere: bool) -> Trail:
        """Cut from a junction for as long as is safe: first what frees a face, else toward the side that goes first."""
        steps, undoing, good = [], [], 0
        while choices := [
            (self._fewest_sides_left(joint) > 1, self.lean[sum(self.ends[joint]) - at], joint)
            for joint in self.open[at]
            if self._is_safe(joint)
        ]:
            joint = min(choices)[2]
            undoing.append((joint, *self._cut(joint)))
            steps.append(Step(joint, self.ends[joint][0] != at))
            at = sum(self.ends[joint]) - at
            if end_anywhere or len(self.open[at]) % 2 == 0:
                good = len(steps)
        for step in reversed(undoing[good:]):
            self._undo(*step)
        return steps[:good]

    def route(self) -> list[Trail]:
        degree = np.array([len(joints) for joints in self.open])
        at, paths, left = self.lean.argmin(), [], len(self.joints)
        while left:
            path = self._next_path((np.abs(self.places - self.places[at]) + self.lean).round(TIE_DIGITS), degree)
            for junction in (junction for step in path for junction in self.ends[step.joint]):
                degree[junction] = len(self.open[junction])
            paths.append(path)
            at, left = self.ends[path[-1].joint][not path[-1].backward], left - len(path)
        return paths

    def _next_path(self, cost: Floats, degree: Ints) -> Trail:
        odd = degree % 2 == 1
        for candidates, end_anywhere in ((odd, False), (odd, True), (degree > 0, True)):
            untried = np.where(candidates, cost, np.inf)
            while untried[start := int(untried.argmin())] < np.inf:
                if path := self._walk(start, end_anywhere):
                    return path
                untried[start] = np.inf
        raise AssertionError("the uncut edges always include a safe one")
