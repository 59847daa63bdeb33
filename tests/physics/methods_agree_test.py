"""The method changes the time to an answer, and not the answer. Nor does the machine."""

import os

import numpy as np
import pytest
from support.faults import fault
from support.images import field
from support.random_scalars import random_scalars
from support.results import all_frames, history

SEEDS = range(int(os.environ.get("ADVECTA_SEEDS", "24")))

# It has a stream, a wall that reacts, a closed pore, two materials and a second scalar.
RICH = """
domain: {cells: [14, 12, 10], spacing: 1}
geometry: {formula: abs((x - 7)^2 + (y - 6)^2 + (z - 5)^2 - 7) < 5}
scalars:
  c:
    diffusivity: "y < 5 ? 0.006 : 0.2"
    velocity: [0.001 * (1 + sin(y) / 2), 0, 0]
    divergence_free: true
    initial: z / 12
    boundaries: {x-: {value: 1}, x+: outflow, y-: {transfer: {rate: 0.1}}, y+: no_flux}
  d:
    diffusivity: 0.1
    source: 0.01 * c * (y < 2) - 0.02 * d^2
    boundaries: {x-: {value: 0.3}, x+: {flux: -0.1 * d}}
"""
TIMES = {"steady": "time={until_steady: 1e-6}", "implicit": "time={end: 2600}"}
by_method = pytest.mark.parametrize("method", TIMES)


def largest_gap(first, second, names):
    """Over the range of the values."""
    pairs = [(field(first, name), field(second, name)) for name in names]
    return max(np.abs(a - b).max() / np.ptp(b) for a, b in pairs)


def run(program, output, *settings, **options):
    words = [word for setting in settings for word in ("--set", setting)]
    return program.json("run", "a.yaml", "--output", output, "--overwrite", *words, **options)


def test_rounds_reach_the_steady_state_of_plain_steps(advecta, folder):
    fell_back, unsettled = [], []
    for seed in SEEDS:
        case = random_scalars(seed)
        advecta.write_json("a.yaml", case | {"time": {"until_steady": 1e-4, "steps": 1500}})
        summary = run(advecta, "auto")
        if summary["method"]["c"] != "steady":
            fell_back.append(seed)
            continue
        plain = ["time={until_steady: 1e-5, method: plain, steps: 6000}", "precision=float64"]
        stepped = run(advecta, "plain", *plain)
        if not summary["steady"]:
            assert "no steady state" in " ".join(summary["warnings"]), seed
            assert not stepped["steady"], seed
        elif not stepped["steady"]:  # as in a closed pore, where a sink of c² takes for ever
            unsettled.append(seed)
        else:
            # Plain steps integrate a reaction over their length, which leaves a first-order trace.
            reacts = any(term in str(case) for term in ("c^2", "* c'", "* d"))
            allowed = 5e-3 * max(1, stepped["time_step"]) if reacts else 2e-3
            assert largest_gap(folder / "auto", folder / "plain", case["scalars"]) < allowed, seed
    print(f"of {len(SEEDS)}, {fell_back} fell back, and plain steps did not settle {unsettled}")
    assert len(fell_back) <= len(SEEDS) / 5 and len(unsettled) <= len(SEEDS) / 5


def test_implicit_steps_follow_plain_ones(advecta, folder):
    (folder / "a.yaml").write_text(RICH)
    settings = [TIMES["implicit"], "output.times=[300]"]
    assert run(advecta, "auto", *settings)["method"]["c"] == "implicit"
    run(advecta, "plain", *settings, "time.method=plain", "precision=float64")
    for frame in (1, 2):
        auto, plain = (field(folder / name, "c", frame) for name in ("auto", "plain"))
        assert np.abs(auto - plain).max() < 2e-3


@by_method
@pytest.mark.parametrize("storage", ["dense", "sparse"])
@pytest.mark.parametrize("backend", ["cpu", "cuda"])
def test_a_back_end_agrees_with_the_oracle(emulated, folder, method, storage, backend):
    (folder / "a.yaml").write_text(RICH)
    short = (
        ["--set", "time.steps=60"] if method == "steady" else ["--set", "domain.cells=[8, 6, 2]"]
    )
    options = ["--backends", f"reference,{backend}", "--tolerance", 1e-7, "--set", TIMES[method]]
    options += [*short, "--set", "precision=float64"]
    assert emulated.json("compare", "a.yaml", *options, env={"ADVECTA_STORAGE": storage})["agree"]


@by_method
def test_threads_leave_no_trace(advecta, folder, method):
    (folder / "a.yaml").write_text(RICH)
    for threads in "12":
        summary = run(advecta, threads, TIMES[method], env={"OMP_NUM_THREADS": threads})
        assert summary["method"] == {"c": method, "d": method}
    assert all_frames(folder / "1") == all_frames(folder / "2")


@by_method
@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_ranks_give_the_result_of_one_process(advecta, folder, method, storage):
    if not advecta.json("info")["build"]["mpi"]:
        pytest.skip("built without MPI")
    (folder / "a.yaml").write_text(RICH)
    one = run(advecta, "one", TIMES[method])
    two = run(advecta.on_ranks(2), "two", TIMES[method], env={"ADVECTA_STORAGE": storage})
    assert two["method"] == {"c": method, "d": method}
    assert (
        largest_gap(folder / "two", folder / "one", "cd")
        < {"steady": 2e-5, "implicit": 5e-4}[method]
    )
    assert two["scalars"]["c"]["resolved_share"] == pytest.approx(
        one["scalars"]["c"]["resolved_share"], rel=0.01
    )


@pytest.mark.parametrize(
    ("method", "stop"), [("steady", "time.steps=25"), ("implicit", "time.end=2550")]
)
def test_a_restart_in_the_middle_ends_as_a_straight_run(advecta, folder, method, stop):
    (folder / "a.yaml").write_text(RICH + "checkpoint: {every: 100000}\n")
    run(advecta, "whole", TIMES[method])
    first = run(advecta, "a.out", TIMES[method], stop)
    second = advecta.json("run", "a.yaml", "--set", TIMES[method], "--restart")
    assert second["method"]["c"] == method
    assert second["first_step"] == first["steps"] < second["steps"]
    assert (
        largest_gap(folder / "a.out", folder / "whole", "cd")
        < {"steady": 2e-5, "implicit": 1e-3}[method]
    )
    assert np.all(np.diff(history(folder / "a.out")["time"]) > 0)


@pytest.mark.parametrize("name", ["membrane-stall", "heated-plate-never-steady", "schmidt-pipe"])
def test_the_written_case_gives_the_same_result(advecta, folder, name):
    summary = advecta.run_text(fault(name))
    again = advecta.json("run", "a.out/case.yaml", "--output", "again")
    assert again["steps"] == summary["steps"]
    assert largest_gap(folder / "again", folder / "a.out", summary["scalars"]) < 1e-6
