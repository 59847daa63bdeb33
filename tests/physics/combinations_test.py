"""Random cases that mix all features keep what needs no exact solution."""

import pytest
from combinations import Trial


@pytest.mark.parametrize("seed", [*range(24), 97, 364])
def test_a_random_case_has_no_fault(advecta, folder, seed):
    assert Trial(seed, folder, advecta.path).faults() == []
