"""The offsets d0 and d1 that choose a tiling: from a seed, and moved off the singular values."""

from fractions import Fraction
from functools import lru_cache
from hashlib import sha256

from fabricate.tiling.hat.pattern import exact_lookup

DEFAULT_OFFSETS = (Fraction("0.123"), Fraction("0.271"))
_NUDGE = Fraction(1, 10**9)
# A zoom shrinks n toward the origin, so any cycle shows among these vertices.
_NEAR_ORIGIN = [(i, j, -i - j) for i in range(-4, 5) for j in range(-4, 5) if abs(i + j) <= 4]


def seeded_fractions(label: str, count: int) -> list[Fraction]:
    """Six-digit decimals in (0, 1). Stored jobs depend on them, so they come from a hash, not an RNG."""
    digests = (sha256(f"{label}/{index}".encode()).digest() for index in range(count))
    return [Fraction(int.from_bytes(digest[:8]) % 999_999 + 1, 10**6) for digest in digests]


def offset_triple(d0: Fraction, d1: Fraction, mirror: bool) -> tuple[Fraction, Fraction, Fraction]:
    """The offsets of the ordinary tiling, of which a mirrored one is the image."""
    return (d0, -d0 - d1, d1) if mirror else (d0, d1, -d0 - d1)


def regular_offsets(d0: Fraction, d1: Fraction, mirror: bool) -> tuple[Fraction, Fraction]:
    """The offsets themselves if they define one tiling, else the first nudged pair that does."""
    while _is_singular(offset_triple(d0, d1, mirror)):
        d0, d1 = d0 + _NUDGE, d1 + 2 * _NUDGE
    return d0, d1


@lru_cache(maxsize=64)
def _is_singular(offsets: tuple[Fraction, ...]) -> bool:
    if any(offset.denominator == 1 for offset in offsets):
        return True
    return any(exact_lookup(vertex, offsets) is None for vertex in _NEAR_ORIGIN)
