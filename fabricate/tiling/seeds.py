"""Chance that never changes. Stored jobs depend on it, so it comes from a hash and not from a generator."""

from fractions import Fraction
from hashlib import sha256

_MILLION = 10**6


def hashed_number(label: str) -> int:
    """The first eight bytes of the text's SHA-256, big-endian."""
    return int.from_bytes(sha256(label.encode()).digest()[:8])


def seeded_fractions(label: str, count: int) -> list[Fraction]:
    """Six-digit decimals between 0 and 1."""
    return [Fraction(hashed_number(f"{label}/{index}") % (_MILLION - 1) + 1, _MILLION) for index in range(count)]
