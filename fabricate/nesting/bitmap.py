"""Free room on a sheet as the bits of one integer, so that an outline is tried at every position at once.

Cell (x, y) is bit x·stride + y. An outline claims every cell that it touches, so a fit is always real.
"""

from math import ceil, floor
from typing import NamedTuple

import numpy as np

from fabricate.arrays import Floats, Points, box_corners, turn
from fabricate.geometry import Shape, rings_of

Run = tuple[int, int, int]  # column, first row, rows


class Silhouette:
    """An outline, grown so that it holds the center of every cell that comes within the clearance of it."""

    def __init__(self, outline: Shape, cell: float, clearance: float) -> None:
        grown = outline.simplify(cell / 20).buffer(1.04 * (clearance + 0.71 * cell) + cell / 20, quad_segs=4)
        rings = rings_of(grown)
        self.cell = cell
        self.starts, self.ends = np.concatenate(rings), np.concatenate([np.roll(ring, -1) for ring in rings])

    def runs(self, angle: float, origin: complex) -> list[Run]:
        start, end = ((points * turn(angle) + origin) / self.cell - (0.5 + 0.5j) for points in (self.starts, self.ends))
        columns = np.arange(ceil(start.real.min()), floor(start.real.max()) + 1)
        column, edge = np.nonzero((start.real <= columns[:, None]) != (end.real <= columns[:, None]))
        start, end, x = start[edge], end[edge], columns[column]
        y: Floats = start.imag + (x - start.real) / (end.real - start.real) * (end.imag - start.imag)
        order = np.lexsort((y, x))
        first, last = np.ceil(y[order][::2]).astype(int), np.floor(y[order][1::2]).astype(int)
        runs = zip(x[order][::2].tolist(), first.tolist(), (last - first + 1).tolist(), strict=True)
        return [run for run in runs if run[2] > 0]


class Stencil(NamedTuple):
    """An outline at one angle, with the lower left corner of its bounding box on a corner of the grid."""

    angle: float
    origin: complex
    size: complex
    runs: list[Run]

    @classmethod
    def cut(cls, hull: Points, silhouette: Silhouette, angle: float) -> "Stencil":
        low, high = box_corners(hull * turn(angle))
        # Columns far apart go first: they rule positions out soonest.
        runs = sorted(silhouette.runs(angle, -low), key=lambda run: f"{run[0] + _BORDER:012b}"[::-1])
        return cls(angle, -low, high - low, runs)


_BORDER = 8  # free cells around the room, for the fringe of a stencil at its edge


class Bitmap:
    def __init__(self, room: tuple[float, float], cell: float) -> None:
        self.room, self.cell = room, cell
        self.columns, self.stride = (ceil(side / cell) + 2 * _BORDER for side in room)
        self._taken = np.zeros((self.columns, self.stride), dtype=bool)
        self._free_runs: dict[int, int] = {}
        self._first_rows = self._bits(np.broadcast_to(np.arange(self.stride) == 0, self._taken.shape))

    @staticmethod
    def _bits(cells: Floats) -> int:
        return int.from_bytes(np.packbits(cells, bitorder="little").tobytes(), "little")

    def claim(self, runs: list[Run]) -> None:
        for column, row, rows in runs:
            if 0 <= column + _BORDER < self.columns:
                self._taken[column + _BORDER, max(row + _BORDER, 0) : max(row + _BORDER + rows, 0)] = True
        self._free_runs.clear()

    def _free(self, rows: int) -> int:
        """The cells from which this many are free upward."""
        if rows not in self._free_runs:
            half = 1 << (rows - 1).bit_length() >> 1
            self._free_runs[rows] = (
                self._free(half) & self._free(half) >> rows - half if half else self._bits(~self._taken)
            )
        return self._free_runs[rows]

    def leftmost_fit(self, stencil: Stencil, before: float) -> complex | None:
        """Where the stencil's corner can go, if that is left of `before`."""
        spare_x, spare_y = self.room[0] - stencil.size.real + 1e-9, self.room[1] - stencil.size.imag + 1e-9
        if min(spare_x, spare_y, before) < 0:
            return None
        columns, rows = floor(min(spare_x, before) / self.cell) + 1, floor(spare_y / self.cell) + 1
        first_rows = self._first_rows & (1 << columns * self.stride) - 1
        fits = (first_rows << rows) - first_rows
        for column, row, length in stencil.runs:
            fits &= self._free(length) >> (column + _BORDER) * self.stride + row + _BORDER
            if not fits:
                return None
        return complex(*divmod((fits & -fits).bit_length() - 1, self.stride)) * self.cell
