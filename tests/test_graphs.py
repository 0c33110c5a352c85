import numpy as np
import pytest

from fabricate.graphs import spanning_forest


@pytest.mark.parametrize("seed", range(5))
def test_a_spanning_forest_has_each_pair_that_connects_something_new(seed):
    first, second = np.random.default_rng(seed).integers(40, size=(2, 50))
    group = np.arange(40)
    expected = []
    for number, (one, other) in enumerate(zip(first, second, strict=True)):
        if group[one] != group[other]:
            group[group == group[one]] = group[other]
            expected.append(number)
    assert spanning_forest(40, first, second).tolist() == expected
