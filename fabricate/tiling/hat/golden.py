"""Exact arithmetic on numbers p + qφ, held as pairs of integers. φ = (√5 − 1)/2 and Φ = 1 + φ."""

from fractions import Fraction
from math import isqrt, sqrt

Golden = tuple[int, int]

PHI = (sqrt(5) - 1) / 2


def to_float(number: Golden) -> float:
    return number[0] + number[1] * PHI


def multiply(left: Golden, right: Golden) -> Golden:
    (p, q), (x, y) = left, right
    return p * x + q * y, p * y + q * x - q * y  # φ² = 1 − φ


def floor_phi(q: int) -> int:
    """floor(qφ)."""
    root = isqrt(5 * q * q)
    return ((root if q >= 0 else -root - 1) - q) // 2


def is_positive(p: int, q: int) -> bool:
    return p > 0 if q == 0 else p + floor_phi(q) >= 0


def floor_line(n: int, offset: Fraction) -> int:
    """floor(φn + offset)."""
    return (floor_phi(n * offset.denominator) + offset.numerator) // offset.denominator
