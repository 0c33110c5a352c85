"""The triangle grid T: one vertex an unflipped tile, and the tiles that its vertices yield."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fabricate.arrays import Floats, Ints, Points, cross, ranges
from fabricate.tiling.hat.golden import PHI, floor_line
from fabricate.tiling.hat.indices import line_indices
from fabricate.tiling.hat.pattern import FLIPPING_ZONE, TYPES, ZONE_ORIENTATION, ZONE_TYPE, exact_lookup, fast_lookup
from fabricate.tiling.hat.prototile import TileShape

# (c, t) = N_TO_CT · n + B_TO_CT · b, and a flipped tile lies ±FLIP_STEP from the tile that yields it.
N_TO_CT = np.vstack([np.eye(3, dtype=np.int64)] * 2)
B_TO_CT = np.vstack([-np.roll(np.eye(3, dtype=np.int64), 1, axis=1), np.eye(3, dtype=np.int64)])
FLIP_STEP = np.array([-1, 0, 1, -1, 1, 1])
_BATCH = 32_768  # vertices at a time: the working arrays then stay in the processor's cache
_TURN = np.array([[0, 2, 4], [3, 5, 1]], dtype=np.uint8)  # sixths of a turn, by [s == 1, o]


class Window(NamedTuple):
    """A rectangle of the plane, and the frame in which its tiles are given: (z − middle) · spin."""

    middle: complex
    half_width: float
    half_height: float
    spin: complex = 1


class Tiles(NamedTuple):
    """One entry a tile. A flipped tile has the line numbers of the vertex that yields it."""

    n0: Ints
    n1: Ints
    type: Ints  # index into TYPES
    pose: Ints
    center: Points

    def take(self, which: Ints) -> "Tiles":
        return Tiles(*(column[which] for column in self))


@dataclass(frozen=True)
class Grid:
    shape: TileShape
    offsets: tuple[Fraction, Fraction, Fraction]

    @cached_property
    def _steps(self) -> tuple[Points, Points]:
        """How far a center moves for one step of each n_k, and of each b_k."""
        return self.shape.center_steps @ N_TO_CT, self.shape.center_steps @ B_TO_CT

    @cached_property
    def _straightened(self) -> tuple[complex, complex, complex]:
        """Vertex (0, 0, 0) and the steps of n0 and n1, with each b replaced by its trend φ²n − d.

        This regular grid has one vertex in each unflipped tile's center triangle.
        """
        n_step, b_step = self._steps
        trend = n_step + PHI**2 * b_step
        return -b_step @ np.array(self.offsets, dtype=float), trend[0] - trend[2], trend[1] - trend[2]

    def _local_basis(self, window: Window) -> tuple[tuple[int, int, int], complex, complex, complex]:
        """The vertex nearest the window's middle, then its place and the two steps in the window's frame."""
        origin, first, second = self._straightened
        away, cell = window.middle - origin, cross(first, second)
        n0, n1 = round(cross(away, second) / cell), round(cross(first, away) / cell)
        place = (n0 * first + n1 * second - away) * window.spin
        return (n0, n1, -n0 - n1), place, first * window.spin, second * window.spin

    def tiles_near(self, window: Window) -> Tiles:
        """Every tile that overlaps the window, and a fringe of some that do not."""
        anchor, place, first, second = self._local_basis(window)
        n_step, b_step = self._steps
        flip = complex(self.shape.center_steps @ FLIP_STEP)
        fringe = self.shape.reach + abs(flip) + float(np.abs(b_step).max())
        rows, low, high = _spans(place, first, second, window.half_width + fringe, window.half_height + fringe)
        starts, counts = (
            np.ceil(low).astype(np.int64),
            np.maximum(np.floor(high) - np.ceil(low) + 1, 0).astype(np.int64),
        )

        # All that depends on one line only is tabulated, relative to the anchor to keep its precision.
        ends = starts + counts
        lowest = int(rows[0]), int(starts.min()), int((-rows - ends).min())
        highest = int(rows[-1]), int(ends.max()), int((-rows - starts).max())
        anchor_a = [floor_line(line, offset) for line, offset in zip(anchor, self.offsets, strict=True)]
        anchor_center = n_step @ anchor + b_step @ np.subtract(anchor, anchor_a) - window.middle
        remainders, shares = [], []
        for k in range(3):
            steps = np.arange(lowest[k], highest[k] + 1)
            a, f = line_indices(steps + anchor[k], self.offsets[k])
            share = steps * n_step[k] + (steps - a + anchor_a[k]) * b_step[k] + (anchor_center if k == 0 else 0)
            remainders.append(f)
            shares.append(share * window.spin)

        batches: list[Tiles] = []
        for batch in np.array_split(np.arange(len(rows)), min(len(rows), counts.sum() // _BATCH + 1)):
            i, j = np.repeat(rows[batch], counts[batch]), ranges(starts[batch], counts[batch])
            at = i - lowest[0], j - lowest[1], -i - j - lowest[2]
            f = np.array([remainders[k].take(at[k]) for k in range(3)])
            center = shares[0].take(at[0]) + shares[1].take(at[1]) + shares[2].take(at[2])
            batches += self._tiles_at(i + anchor[0], j + anchor[1], f, center, flip * window.spin)
        return Tiles(*(np.concatenate(column) for column in zip(*batches, strict=True)))

    def _tiles_at(self, n0: Ints, n1: Ints, f: Floats, center: Points, flip: complex) -> tuple[Tiles, Tiles]:
        """The unflipped tiles of these vertices, and the flipped tiles that they yield."""
        first_class = f[0] + f[1] + f[2] < 1.5  # the sum is s
        zone, inner, undecided = fast_lookup(np.where(first_class, f, 1 - f))
        for index in np.flatnonzero(undecided):
            vertex = int(n0[index]), int(n1[index]), int(-n0[index] - n1[index])
            exact = exact_lookup(vertex, self.offsets)
            if exact is None:
                raise ArithmeticError(f"offsets {self.offsets} are singular at vertex {vertex}")
            zone[index], inner[index] = exact
        class_row = first_class.view(np.uint8) * 3
        pose = _TURN.take(class_row + ZONE_ORIENTATION.take(zone * 3 + inner))
        yields = np.flatnonzero(zone == FLIPPING_ZONE)
        flipped = Tiles(
            n0[yields],
            n1[yields],
            np.full(len(yields), TYPES.index("H1"), dtype=np.uint8),
            6 + _TURN.take(class_row[yields] + (inner[yields] + 2) % 3),
            center[yields] + np.where(first_class[yields], flip, -flip),
        )
        return Tiles(n0, n1, ZONE_TYPE.take(zone), pose, center), flipped

    def lines_across(self, window: Window) -> dict[str, Points]:
        """The black and the blue grid lines as (n, 2) segments in the window's frame, clipped to it."""
        anchor, place, first, second = self._local_basis(window)
        segments, remainders = [], []
        for k, (across, along) in enumerate([(first, second), (second, first), (-first, second - first)]):
            rows, low, high = _spans(place, across, along, window.half_width, window.half_height)
            ends = (place + rows * across)[:, None] + np.stack([low, high], axis=1) * along
            segments.append(ends[low < high])
            remainders.append(line_indices(rows[low < high] + anchor[k], self.offsets[k])[1])
        lines, f = np.concatenate(segments), np.concatenate(remainders)
        black = (f > PHI**2) & (f < PHI)
        return {"black": lines[black], "blue": lines[~black]}


def _spans(
    origin: complex, across: complex, along: complex, half_width: float, half_height: float
) -> tuple[Ints, Floats, Floats]:
    """For each line origin + row·across + t·along near a centered box, the t at which it enters and leaves."""
    corners = np.array([1, -1])[:, None] * half_width + np.array([1j, -1j]) * half_height
    corner_rows = cross(corners - origin, along) / cross(across, along)
    rows = np.arange(int(np.floor(corner_rows.min())), int(np.ceil(corner_rows.max())) + 1)
    start = origin + rows * across
    low, high = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
    for position, speed, half in ((start.real, along.real, half_width), (start.imag, along.imag, half_height)):
        limits = (np.array([[-half], [half]]) - position) / (speed or 1e-30)
        low, high = np.maximum(low, limits.min(axis=0)), np.minimum(high, limits.max(axis=0))
    missed = low > high
    return rows, np.where(missed, 0.5, low), np.where(missed, 0.5, high)


def line_numbers(tiles: Tiles, offsets: tuple[Fraction, ...]) -> tuple[Ints, Ints]:
    """(3, N) arrays n and a."""
    n = np.array([tiles.n0, tiles.n1, -tiles.n0 - tiles.n1])
    return n, np.array([line_indices(n[k], offsets[k])[0] for k in range(3)])


def center_indices(tiles: Tiles, offsets: tuple[Fraction, ...]) -> Ints:
    """(6, N): the hat's c and the turtle's t."""
    n, a = line_numbers(tiles, offsets)
    flip_sign = (tiles.pose >= 6) * (3 + 2 * a.sum(axis=0))  # +1 where s = 1, −1 where s = 2
    indices: Ints = N_TO_CT @ n + B_TO_CT @ (n - a) + FLIP_STEP[:, None] * flip_sign
    return indices


def corner_keys(tiles: Tiles, grid: Grid) -> Ints:
    """(N, corners): an integer for each ring corner, equal exactly where the corners coincide."""
    keys: Ints = grid.shape.ring_keys[tiles.pose]
    keys += (grid.shape.center_keys @ center_indices(tiles, grid.offsets))[:, None]
    return keys


def orientations(tiles: Tiles) -> Ints:
    """The paper's o: 0, 1 or 2. Tiles half a turn apart share one."""
    return np.array([0, 2, 1] * 4, dtype=np.uint8)[tiles.pose]


def four_colors(tiles: Tiles) -> Ints:
    """A coloring in which no neighbors match: three colors for the triangle grid, one for flipped tiles."""
    return np.where(tiles.pose >= 6, 3, (tiles.n0 - tiles.n1) % 3)
