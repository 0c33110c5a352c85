"""What is wrong with a job, and where."""

from collections.abc import Iterable
from difflib import get_close_matches
from math import ceil, floor, log10

_LONGEST_QUOTE = 60  # characters
_LONGEST_COMPARED = 100  # characters; finding a near word takes time by the square of this
_MOST_LISTED = 30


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
    if len(text) > _LONGEST_QUOTE:
        text = text[: _LONGEST_QUOTE - len("...")] + "..."
    return repr(str(text))


def suggestion(given: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: the nearest known one, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    close = get_close_matches(given.casefold()[:_LONGEST_COMPARED], by_folded, n=1)
    if close:
        return f"did you mean {quoted(by_folded[close[0]])}?"
    return f"use one of {', '.join(list(by_folded.values())[:_MOST_LISTED])}"


def at_most(limit: float) -> str:
    """An upper limit to three digits, rounded down so that the value shown does work."""
    if limit <= 0:
        return "0"
    step = 10.0 ** (floor(log10(limit)) - 2)
    steps = floor(limit / step + 1e-9)  # a limit that is a whole number of steps must not lose one to rounding
    return f"{steps * step:.10g}"


def at_least(limit: float) -> str:
    """A lower limit above 0 to three digits, rounded up."""
    step = 10.0 ** (floor(log10(limit)) - 2)
    return f"{ceil(limit / step - 1e-9) * step:.10g}"
