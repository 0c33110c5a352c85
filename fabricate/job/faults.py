"""What is wrong with a job, and where."""

from collections.abc import Iterable
from difflib import get_close_matches
from math import floor, log10


class JobError(Exception):
    """A job cannot be made as written. `faults` has one message a fault: file, line, key, cause and cure."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = tuple(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)


class Fault(Exception):
    """A fault known by its key alone, such as "laser.kerf". Whoever has the job's text adds file and line."""

    def __init__(self, key: str, message: str) -> None:
        super().__init__(key, message)
        self.key, self.message = key, message


def quoted(text: str) -> str:
    return repr(str(text if len(text) <= 60 else text[:57] + "..."))


def suggestion(given: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(given.casefold()[:100], by_folded, n=1)
    if close:
        return f"did you mean {quoted(by_folded[close[0]])}?"
    return f"use one of {', '.join(list(by_folded.values())[:30])}"


def at_most(limit: float) -> str:
    """An upper limit to three digits, rounded down so that the value shown does work."""
    if limit <= 0:
        return "0"
    step = 10.0 ** (floor(log10(limit)) - 2)
    return f"{floor(limit / step + 1e-9) * step:.10g}"
