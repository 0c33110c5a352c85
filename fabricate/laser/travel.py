"""Less travel, by moving paths to other places in the cutting order where that is safe.

An order is safe just when no joint is the last one of both its faces. Each face is then held, up to
its last cut, by a face that is finished later, and so by the sheet.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from fabricate.arrays import TIE_DIGITS, Points

_PASSES = 3
_PLACES_TRIED = 6


class Step(NamedTuple):
    joint: int
    backward: bool


Trail = list[Step]


def shortened(paths: list[Trail], ends: Points, falls_out: list[tuple[int, ...]]) -> list[Trail]:
    """`ends` is (paths, 2). `falls_out` has, for each joint, those of its faces that these paths free."""
    sides = defaultdict(list)
    for joint, faces in enumerate(falls_out):
        for face in faces:
            sides[face].append(joint)
    when: dict[int, tuple[float, int]] = {}

    def schedule(path: Trail, time: float) -> None:
        when.update({step.joint: (time, index) for index, step in enumerate(path)})

    def is_safe(path: Trail) -> bool:
        last = {max(sides[face], key=when.__getitem__) for step in path for face in falls_out[step.joint]}
        return not any(
            len(falls_out[joint]) == 2
            and all(max(sides[face], key=when.__getitem__) == joint for face in falls_out[joint])
            for joint in last
        )

    paths = list(paths)
    for _ in range(_PASSES):
        times = [float(index) for index in range(len(paths))]
        for path, time in zip(paths, times, strict=True):
            schedule(path, time)
        for index in range(1, len(paths) - 1):
            path, (start, stop), others = paths[index], ends[index], np.delete(ends, index, axis=0)
            before, after = others[:-1, 1], others[1:, 0]
            detour = np.array([np.abs(a - before) + np.abs(after - b) for a, b in ((start, stop), (stop, start))])
            detour = (detour - np.abs(after - before)).round(TIE_DIGITS)
            better = np.flatnonzero(detour < detour[0, index - 1])
            other_times = times[:index] + times[index + 1 :]
            for choice in better[np.argsort(detour.ravel()[better], kind="stable")[:_PLACES_TRIED]].tolist():
                reverse, gap = divmod(choice, len(before))
                moved = [Step(step.joint, not step.backward) for step in reversed(path)] if reverse else path
                time = (other_times[gap] + other_times[gap + 1]) / 2
                schedule(moved, time)
                if other_times[gap] < time < other_times[gap + 1] and is_safe(moved):
                    del paths[index], times[index]
                    paths.insert(gap + 1, moved)
                    times.insert(gap + 1, time)
                    ends = np.insert(others, gap + 1, (stop, start) if reverse else (start, stop), axis=0)
                    break
                schedule(path, times[index])
    return paths
