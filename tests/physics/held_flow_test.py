"""Scalars in a flow that has settled, and takes no more steps."""

import numpy as np
import pytest
from support.faults import fault
from support.images import field
from support.results import all_frames, history

# Pores two cells wide, which are all connected.
BED = """
domain: {cells: [20, 10, 10], spacing: 1}
geometry: {formula: sin(x * 1.1) + sin(y * 1.3 + x / 5) + sin(z * 1.2) > 0.5, walls: staircase}
time: {until_steady: 1e-4}
flow:
  viscosity: 0.1
  boundaries: {x-: {pressure: 1e-3}, x+: {pressure: 0}, y-: wall, y+: slip}
scalars:
  age:
    diffusivity: 1e-4
    velocity: flow
    source: 1
    boundaries: {x-: {flux: 0}, x+: outflow, y-: no_flux, y+: no_flux}
"""

CHANNEL = """
domain: {cells: [40, 12], spacing: 1e-4}
time: {end: 4}
flow:
  viscosity: 1e-6
  boundaries: {x-: {rate: 1.2e-6}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  c:
    diffusivity: 2e-9
    velocity: flow
    boundaries: {x-: {value: 1}, x+: outflow, y-: no_flux, y+: no_flux}
checkpoint: {every: 1000000}
"""


def mixing_index(folder):
    dye, speed = field(folder, "dye")[0, -1], field(folder, "velocity")[0, -1, :, 1]
    mean = np.average(dye, weights=speed)
    return 1 - 2 * np.sqrt(np.average((dye - mean) ** 2, weights=speed))


def test_water_carries_off_what_heats_the_copper(advecta):
    summary = advecta.run_text(fault("copper-flow-slow"))
    assert summary["steady"]
    assert summary["method"] == {"flow": "steady", "T": "steady"}
    assert summary["steps"] - summary["flow"]["steps"] <= 300
    assert summary["scalars"]["T"]["outlet.x+"] == pytest.approx(305.8, abs=0.006)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_the_mean_age_at_the_outlet_is_the_volume_over_the_flow_rate(advecta, folder, storage):
    (folder / "a.yaml").write_text(BED)
    summary = advecta.json("run", "a.yaml", env={"ADVECTA_STORAGE": storage})
    residence = 2000 * summary["connected_porosity"] / summary["flow"]["flux.x-"]
    assert summary["scalars"]["age"]["outlet.x+"] == pytest.approx(residence, rel=5e-3)


def test_a_plug_between_slip_walls_stays_a_plug(advecta, folder):
    slip = ["flow.boundaries={x-: {velocity: [1e-3, 0]}, x+: {pressure: 0}, y-: slip, y+: slip}"]
    advecta.run_text(CHANNEL, *slip, "flow.steady=true", "time.end=2")
    c = field(folder / "a.out", "c")[0]
    assert np.ptp(c, axis=0).max() < 2e-3
    assert c.mean() == pytest.approx(0.5, abs=0.005)


def test_a_held_flow_shows_as_one_that_runs(advecta, folder):
    fields = "output.fields=[velocity, density, vorticity, q_criterion, c]"
    plain = advecta.run_text(CHANNEL, fields, "time.method=plain")
    names = ("velocity", "density", "vorticity")
    wanted = {name: field(folder / "a.out", name) for name in names}
    # The flow that runs is slightly compressible, and it is the flux of mass that they share.
    for name in ("velocity", "vorticity"):
        wanted[name] = wanted[name] * wanted["density"][..., None]
    columns = list(history(folder / "a.out"))
    summary = advecta.run_text(CHANNEL, fields, "flow.steady=true")
    assert summary["method"] == {"flow": "steady", "c": "long"}
    assert list(history(folder / "a.out")) == columns
    assert summary["flow"]["max_speed"] == pytest.approx(plain["flow"]["max_speed"], rel=2e-3)
    for name, values in wanted.items():
        assert field(folder / "a.out", name) == pytest.approx(
            values, abs=3e-3 * float(np.abs(values).max())
        )


def test_a_flow_that_settles_is_held_and_mixes_less(advecta, folder):
    """Diffusion alone gives an index of 0.06."""
    summary = advecta.run_text(fault("false-mixing-in-a-bend"))
    assert 0 < summary["flow"]["steps"] < summary["steps"] / 3
    assert mixing_index(folder / "a.out") < 0.135
    assert "dye: its mixing is overstated" in summary["warnings"][-1]
    rows = history(folder / "a.out")
    assert rows["flow.max_speed"][0] != rows["flow.max_speed"][-1]
    assert rows["dye.min"].min() >= -1e-6


def test_a_flow_that_could_be_unstable_is_not_held_unasked(advecta):
    assert (
        "steps"
        not in advecta.run_text(CHANNEL, "flow.viscosity=3e-8", "time.end=40", "domain.cells.0=12")[
            "flow"
        ]
    )


@pytest.mark.parametrize(("is_held", "stop"), [("true", 2), ("false", 0.125), ("false", 3)])
def test_a_restart_has_the_bits_of_a_straight_run(advecta, folder, is_held, stop):
    """The interval makes the step the same in both."""
    (folder / "a.yaml").write_text(CHANNEL + "output: {history_interval: 0.125}\n")
    held = ["--set", f"flow.steady={is_held}"]
    whole = advecta.json("run", "a.yaml", *held, "--output", "whole")
    advecta("run", "a.yaml", *held, "--set", f"time.end={stop}")
    summary = advecta.json("run", "a.yaml", *held, "--restart")
    assert "steps" in summary["flow"]
    assert (summary["flow"], summary["scalars"]) == (whole["flow"], whole["scalars"])
    assert (
        list(all_frames(folder / "a.out").values())[-1]
        == list(all_frames(folder / "whole").values())[-1]
    )


@pytest.mark.parametrize("case", [BED, CHANNEL], ids=["from the start", "later"])
def test_ranks_and_back_ends_agree(advecta, emulated, folder, case):
    one = advecta.run_text(case + "precision: float64\n")
    (name,) = one["scalars"]
    others = [emulated.json("run", "a.yaml", "--overwrite", "--backend", "cuda")]
    if advecta.json("info")["build"]["mpi"]:
        others.append(advecta.on_ranks(2).json("run", "a.yaml", "--overwrite"))
    for other in others:
        assert other["scalars"][name]["outlet.x+"] == pytest.approx(
            one["scalars"][name]["outlet.x+"], rel=1e-3
        )


@pytest.mark.parametrize(
    ("command", "setting", "words"),
    [
        ("run", "flow.boundaries.x-.rate=1e-6 * sin(t)", "depend on t"),
        ("run", "flow.buoyancy={scalar: c, acceleration: [0, 1]}", "buoyancy"),
        ("run", "scalars=", "no scalar for the flow to carry"),
        ("run", "scalars.c.boundaries=", "not periodic along the same axes"),
        ("compare", "time.end=1", "only a whole run can settle a flow first"),
    ],
)
def test_what_cannot_be_held_is_refused(advecta, folder, command, setting, words):
    (folder / "a.yaml").write_text(CHANNEL)
    options = ["--set", "flow.steady=true", "--set", setting]
    options += ["--backends", "cpu,reference"] * (command == "compare")
    assert words in advecta(command, "a.yaml", *options, code=2).stderr
