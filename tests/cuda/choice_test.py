"""What the program says of a GPU that it cannot use, or that has too little room."""

import pytest


def test_a_run_beside_an_old_gpu_takes_the_cpu_and_says_why(emulated):
    old = {"ADVECTA_EMULATED_OLD_GPUS": "2"}
    summary = emulated.json("run", "dot.yaml", env=old)
    assert summary["backend"] == "cpu"
    assert any("compute capability 6.0" in warning for warning in summary["warnings"])
    assert "compute capability 6.0, and" in emulated("info", env=old).stdout


def test_check_counts_only_the_free_memory(emulated):
    card = {"ADVECTA_EMULATED_GPU_BYTES": "2000000"}
    emulated("check", "dot.yaml", env=card)
    busy = card | {"ADVECTA_EMULATED_TAKEN_BYTES": "1700000"}
    assert (
        "GPU memory, and there is 300 kB" in emulated("check", "dot.yaml", env=busy, code=2).stderr
    )


def test_check_counts_the_ranks_that_share_a_card(emulated):
    if not emulated.json("info")["build"]["mpi"]:
        pytest.skip("built without MPI")
    card = {"ADVECTA_EMULATED_GPU_BYTES": "550000"}
    emulated.on_ranks(2)("check", "dot.yaml", env=card)
    one = card | {"ADVECTA_EMULATED_GPUS": "1"}
    assert "2 ranks that share" in emulated.on_ranks(2)("check", "dot.yaml", env=one, code=2).stderr
