"""What a step would cost on a GPU, as counted on the PTX interpreter."""

import os
import sys
from pathlib import Path

import pytest
from conftest import BUILD

sys.path.append(str(Path(__file__).parents[2] / "tools"))
from gpu_counts import CASES, count

pytestmark = pytest.mark.skipif("ADVECTA_PTX" not in os.environ, reason="built without nvcc")


@pytest.mark.parametrize(("name", "most"), list(zip(CASES, [1.15, 1.15, 1.5], strict=True)))
def test_a_step_is_one_kernel_that_touches_little_more_than_the_populations(name, most):
    counts = count(CASES[name], BUILD / "advecta-gpu-counts")
    assert counts["backend"] == "cuda-interpreted"
    assert (counts["kernels"], counts["bytes_to_host"], counts["bytes_to_device"]) == (1, 0, 0)
    assert 1 <= counts["sectors_over_least"] <= most
    # The mean pressure on a face takes samples from the two layers beside it.
    cells = CASES[name]["domain"]["cells"]
    faces = len(CASES[name].get("flow", {}).get("boundaries", []))
    assert counts["bytes_for_a_row_of_history"] < 300 + faces * cells[0] * cells[2] * 2 * 20
