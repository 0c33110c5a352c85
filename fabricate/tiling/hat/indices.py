"""The Fibonacci indices of grid lines: a = floor(φn + d), and the remainder f."""

from fractions import Fraction
from math import floor

import numpy as np

from fabricate.arrays import Floats, Ints
from fabricate.tiling.hat.golden import PHI, floor_line, floor_phi

_WORD = 2**64
_PHI_HIGH, _PHI_LOW = divmod(floor_phi(_WORD * _WORD), _WORD)
_DOUBT = 2.0**-50


def line_indices(n: Ints, offset: Fraction) -> tuple[Ints, Floats]:
    """Exact a, and f to within 2⁻⁵², for line numbers below 2⁴⁰.

    f is worked out in 64-bit fixed point, where overflow drops the whole part for free. It is
    therefore as precise far from the origin as near it, which `PHI * n` in floats is not.
    """
    whole = floor(offset)
    fixed = n.astype(np.uint64) * np.uint64(_PHI_HIGH) + np.uint64(floor((offset - whole) * _WORD))
    fixed += np.floor(n * (_PHI_LOW / _WORD)).astype(np.int64).astype(np.uint64)
    f = fixed / float(_WORD)
    a = np.rint(PHI * n + float(offset - whole) - f).astype(np.int64) + whole
    for index in np.flatnonzero((f < _DOUBT) | (f > 1 - _DOUBT)):
        exact = floor_line(int(n[index]), offset)
        f[index] += a[index] - exact
        a[index] = exact
    return a, f
