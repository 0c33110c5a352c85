"""The shape Tile(a, b): its two hands, the twelve poses they take, and where they are placed."""

from dataclasses import dataclass
from functools import cached_property
from math import isclose, isfinite, sqrt

import numpy as np

from fabricate.arrays import Floats, Ints, Points, cross, turn

ROOT3 = sqrt(3)
NAMED_RATIOS = {"hat": (1.0, ROOT3), "turtle": (ROOT3, 1.0)}

# The outline as 14 unit steps, in multiples of 30°: even ones are a long, odd ones b.
_STEPS = np.array([7, 10, 0, 0, 2, 11, 1, 4, 6, 3, 5, 8, 6, 9])
_LONG_EDGE_MIDDLE = 3
_THIRDS = np.exp(2j * np.pi / 3 * np.arange(3))
_POSE_ANGLES = np.tile(90.0 + 60 * np.arange(6), 2)
POSE_HAND = np.repeat([0, 1], 6)

# Every point of a tiling is a·A + b·B, with A and B on two triangular lattices. These rows are A and
# B for one step of each of c0, c1, c2, t0, t1, t2.
_U = 1j * _THIRDS
_CENTER_STEPS = np.array([[*-_U, *(ROOT3 * turn(30) * _U)], [*(ROOT3 * _U), *(-turn(30) * _U)]])


def _lattice_key(points: Points, wide: bool) -> Ints:
    """The two integer coordinates of points of the unit triangular lattice, packed into one."""
    second = np.rint(points.imag / (ROOT3 / 2)).astype(np.int64)
    first = np.rint(points.real - second / 2).astype(np.int64)
    packed: Ints = first * 2**38 + second * 2**12 if wide else first * 2**6 + second
    return packed


@dataclass(frozen=True)
class TileShape:
    """Tile(a, b) with its shorter non-zero edge 1. Hand 0 is the common one and hand 1 the flipped."""

    a: float
    b: float
    mirror: bool

    @classmethod
    def from_ratio(cls, a: float, b: float, mirror: bool) -> "TileShape":
        if not (isfinite(a) and isfinite(b)) or min(a, b) < 0 or max(a, b) == 0:
            raise ValueError(f"Tile({a}, {b}) does not exist: a and b must be zero or more, and not both zero")
        unit = min(a, b) or max(a, b)
        for named_a, named_b in NAMED_RATIOS.values():
            if isclose(a * named_b, b * named_a, rel_tol=1e-12):
                return cls(named_a, named_b, mirror)
        return cls(a / unit, b / unit, mirror)

    @property
    def name(self) -> str:
        return next((name for name, ratio in NAMED_RATIOS.items() if ratio == (self.a, self.b)), "tile")

    @property
    def hand_names(self) -> tuple[str, ...]:
        return self.name, f"{self.name}-flipped"

    @property
    def has_kites(self) -> bool:
        return self.name in NAMED_RATIOS

    @cached_property
    def _corner_parts(self) -> Points:
        """(2, 14): A and B of each corner of the local outline."""
        steps = np.exp(1j * np.pi / 6 * _STEPS) * np.array([_STEPS % 2 == 0, _STEPS % 2 == 1])
        corners = np.cumsum(steps, axis=1) - steps + np.array([[-2], [0]])
        # Snapped to their lattices, so that corners which coincide where a or b is 0 are equal to the last bit.
        grid = np.array([[0.5 + ROOT3 / 2 * 1j], [ROOT3 / 2 + 0.5j]])
        parts: Points = (
            np.rint(corners.real / grid.real) * grid.real + 1j * np.rint(corners.imag / grid.imag) * grid.imag
        )
        return parts

    @cached_property
    def local_outline(self) -> Points:
        """The 13 corners of the unmirrored, unflipped tile about its center."""
        return np.delete(np.array([self.a, self.b]) @ self._corner_parts, _LONG_EDGE_MIDDLE)

    @property
    def local_triangle(self) -> Points:
        """The center triangle: where the straightened grid's vertex can lie, seen from the tile."""
        alpha, beta = (ROOT3 * self.b - self.a) / 2, (ROOT3 * self.a - self.b) / 2
        corners: Points = (2 * beta * turn(30) - 2 * alpha * turn(-120)) * _THIRDS
        return corners

    @property
    def area(self) -> float:
        return float(cross(self.local_outline, np.roll(self.local_outline, -1)).sum() / 2)

    @property
    def extent(self) -> float:
        """The greatest distance between two corners."""
        return float(np.abs(self.local_outline[:, None] - self.local_outline).max())

    @property
    def reach(self) -> float:
        """The distance from the center to the farthest corner."""
        return float(np.abs(self.local_outline).max())

    def in_hand(self, local: Points, hand: int) -> Points:
        return local.conj() if bool(hand) != self.mirror else local

    @cached_property
    def pose_angles(self) -> Floats:
        """Degrees by which each pose turns its hand."""
        unmirrored = _POSE_ANGLES - (30 if self.a > self.b else 0)
        angles: Floats = (180 - unmirrored if self.mirror else unmirrored) % 360
        return angles

    def posed(self, local: Points) -> Points:
        """(12, ...): local points in each pose."""
        poses = zip(POSE_HAND, self.pose_angles, strict=True)
        return np.array([self.in_hand(local, hand) * turn(angle) for hand, angle in poses])

    @cached_property
    def center_steps(self) -> Points:
        """(6,): how far one step of each of c and t moves a center."""
        steps: Points = np.array([self.a, self.b]) @ _CENTER_STEPS * turn(-30 if self.a > self.b else 0)
        return -steps.conj() if self.mirror else steps

    def _ring_corners(self, hand: int) -> Ints:
        corners = np.flatnonzero(np.where(_STEPS % 2, self.b, self.a))
        return corners[::-1] if bool(hand) != self.mirror else corners

    def ring(self, hand: int) -> Points:
        """A hand's outline, anticlockwise, with every point where a neighbor can have a corner."""
        return self.in_hand(np.array([self.a, self.b]) @ self._corner_parts, hand)[self._ring_corners(hand)]

    def _key(self, parts: Points) -> Ints:
        """One integer for (A, B), linear in both.

        A alone fixes a point to within a few steps of B, so B needs few bits. Keys of distinct
        points differ within any patch less than 2²⁵ steps across.
        """
        if self.a == 0:
            return _lattice_key(parts[1], wide=True)
        key = _lattice_key(parts[0] / 1j, wide=True)
        return key + _lattice_key(parts[1], wide=False) if self.b else key

    @property
    def center_keys(self) -> Ints:
        return self._key(_CENTER_STEPS)

    @property
    def ring_keys(self) -> Ints:
        """(12, corners): the key of each ring corner in each pose, from the center."""
        hands = self._corner_parts, self._corner_parts.conj()
        poses = zip(POSE_HAND, _POSE_ANGLES, strict=True)
        return np.array([self._key(hands[hand] * turn(angle))[self._ring_corners(hand)] for hand, angle in poses])
