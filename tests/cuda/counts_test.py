"""What a step would cost on a GPU, as counted on the PTX interpreter and the emulated back end."""

import os
import sys
from pathlib import Path

import pytest
from conftest import BUILD

sys.path.append(str(Path(__file__).parents[2] / "tools"))
from gpu_counts import CASES, commands, count, traffic


@pytest.mark.skipif("ADVECTA_PTX" not in os.environ, reason="built without nvcc")
@pytest.mark.parametrize(("name", "most"), list(zip(CASES, [1.15, 1.15, 1.5], strict=True)))
def test_a_step_is_one_kernel_that_touches_little_more_than_the_populations(name, most):
    counts = count(CASES[name], BUILD)
    assert counts["backend"] == "cuda-interpreted"
    assert (counts["kernels"], counts["bytes_to_host"], counts["bytes_to_device"]) == (1, 0, 0)
    assert 1 <= counts["sectors_over_least"] <= most
    # The mean pressure on a face takes samples from the two layers beside it.
    cells = CASES[name]["domain"]["cells"]
    faces = len(CASES[name].get("flow", {}).get("boundaries", []))
    assert counts["bytes_for_a_row_of_history"] < 300 + faces * cells[0] * cells[2] * 2 * 20


@pytest.mark.parametrize("name", commands())
def test_after_the_set_up_no_field_crosses_the_bus(name):
    moved = traffic(*commands()[name], BUILD)
    assert moved["steps"] > 0
    one_field = 4 * 32**3
    assert moved["to_host"] + moved["to_device"] < one_field / 20
