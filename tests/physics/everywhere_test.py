"""Materials, reactions and formulas of the time work on each back end, on ranks and restarted."""

import numpy as np
import pytest
from support.images import field
from support.results import all_frames, history
from support.rich_cases import conducting, pulsing, reacting, rich_case

MAKERS = [reacting, conducting, pulsing]
pytestmark = pytest.mark.parametrize("make", MAKERS, ids=lambda make: make.__name__)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize("axes", [2, 3])
@pytest.mark.parametrize("backend", ["cpu", "cuda"])
def test_a_back_end_agrees_with_the_oracle(emulated, make, axes, storage, backend):
    emulated.write_json("a.json", rich_case(make, axes) | {"precision": "float64"})
    options = ["--backends", f"reference,{backend}", "--tolerance", 1e-11]
    assert emulated.json("compare", "a.json", *options, env={"ADVECTA_STORAGE": storage})["agree"]


def test_temporal_blocking_gives_the_bits_of_single_steps(advecta, folder, make):
    advecta.write_json("a.json", rich_case(make, 3, 270))
    advecta("run", "a.json", "--output", "tiled", "--threads", 2, env={"ADVECTA_TILE": "5x3"})
    advecta("run", "a.json", "--output", "single", "--set", "output.history_every=1")
    assert all_frames(folder / "tiled") == all_frames(folder / "single")


def test_a_restart_has_the_bits_of_a_straight_run(advecta, folder, make):
    advecta.write_json("a.json", rich_case(make, 2, 300) | {"checkpoint": {"every": 1000}})
    advecta("run", "a.json", "--output", "whole")
    advecta("run", "a.json", "--set", "time.steps=41")
    advecta("run", "a.json", "--restart")
    assert all_frames(folder / "a.out")[300] == all_frames(folder / "whole")[300]
    advecta("run", "whole/case.yaml", "--output", "again")
    for name in make(2)["scalars"]:
        assert field(folder / "again", name) == pytest.approx(
            field(folder / "whole", name), abs=1e-5
        )


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_ranks_give_the_result_of_one_process(advecta, folder, make, storage):
    if not advecta.json("info")["build"]["mpi"]:
        pytest.skip("built without MPI")
    advecta.write_json("a.json", rich_case(make, 3) | {"precision": "float64"})
    advecta("run", "a.json", "--output", "one")
    advecta.on_ranks(3)("run", "a.json", "--output", "three", env={"ADVECTA_STORAGE": storage})
    for name in make(3)["scalars"]:
        assert np.abs(field(folder / "three", name) - field(folder / "one", name)).max() < 1e-11
    for key, values in history(folder / "one").items():
        assert history(folder / "three")[key] == pytest.approx(values, abs=1e-10), key
