"""Long and implicit steps, and outputs at given times."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field, frames
from support.results import history

# Copper that is uniform to a thousandth, behind a gap of air. Its time constant is 2654 s.
BLOCK = """
domain: {cells: [12, 1], spacing: 1e-3}
time: {end: 5000}
scalars:
  T:
    diffusivity: "x < 0.01 ? 400 : 0.026"
    capacity: "x < 0.01 ? 3.45e6 : 1200"
    boundaries: {x-: no_flux, x+: {value: 1}}
output: {probes: {copper: [0.005, 5e-4]}}
"""
LAG = 3.45e6 * 0.01 / (0.026 / 0.002)

COLUMN = """
domain: {cells: [100, 1], spacing: 0.01}
time: {end: 0.6}
scalars:
  c: {diffusivity: 5e-4, velocity: [1, 0], boundaries: {x-: {flux: 1}, x+: outflow}}
"""


def test_a_membrane_between_unlike_layers(advecta):
    summary = advecta.run_text(fault("membrane-stall"))
    c = summary["scalars"]["c"]
    assert summary["method"] == {"c": "implicit"}
    assert summary["steps"] <= 2000
    assert summary["time"] == pytest.approx(2e5)
    assert (c["flux.x-"], c["flux.x+"]) == pytest.approx((1.001e-15, -0.999e-15), rel=1e-3, abs=0)
    assert c["overshoot"] == 0
    assert abs(c["imbalance"]) < 1e-6


def test_a_block_warms_up_as_its_time_constant_says(advecta, folder):
    summary = advecta.run_text(BLOCK, "output.history_interval=250")
    rows = history(folder / "a.out")
    assert summary["steps"] <= 2000
    assert rows["time"] == pytest.approx(np.arange(0, 5001, 250))
    assert rows["T.probe.copper"] == pytest.approx(1 - np.exp(-rows["time"] / LAG), abs=5e-4)


def test_implicit_steps_follow_a_boundary_that_swings(advecta, folder):
    summary = advecta.run_text(BLOCK, "scalars.T.boundaries.x+.value=sin(t / 300)")
    rows = history(folder / "a.out")
    t, ratio = rows["time"], LAG / 300
    exact = (np.sin(t / 300) - ratio * (np.cos(t / 300) - np.exp(-t / LAG))) / (1 + ratio**2)
    assert summary["method"] == {"T": "implicit"}
    assert rows["T.probe.copper"] == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize(
    "supply",
    [
        "source=(t > 1000 && t < 1000.5) * 1e6 / 0.012",
        "boundaries.x-={flux: (t > 1000 && t < 1000.5) * 1e6}",
        "injections=[{at: [0.005, 5e-4], rate: '500 / sqrt(pi) * exp(-(t - 1000)^2)'}]",
    ],
)
def test_implicit_steps_miss_no_short_pulse(advecta, supply):
    summary = advecta.run_text(BLOCK, "scalars.T.boundaries.x+=no_flux", f"scalars.T.{supply}")
    assert summary["method"] == {"T": "implicit"}
    assert summary["scalars"]["T"]["total"] == pytest.approx(500, rel=1e-3)


def test_implicit_steps_keep_the_total_and_the_bounds(advecta, folder):
    spot = "scalars.T.initial=abs(x - 0.0105) < 5e-4"
    grid = "domain.cells=[12, 12]"
    advecta.run_text(BLOCK, "scalars.T.boundaries.x+=no_flux", f"{spot} && y < 0.002", grid)
    rows = history(folder / "a.out")
    assert rows["T.total"] == pytest.approx(2 * 1200e-6, rel=2e-5)
    assert rows["T.min"].min() >= 0
    assert rows["T.max"].max() <= 1


def test_implicit_steps_follow_a_reaction(advecta):
    settings = ["boundaries.x+=no_flux", "initial=1", "capacity=1", "source=-1e-3 * T^2"]
    summary = advecta.run_text(BLOCK, *(f"scalars.T.{setting}" for setting in settings))
    assert summary["method"] == {"T": "implicit"}
    assert summary["scalars"]["T"]["max"] == pytest.approx(1 / 6, rel=2e-3)


def test_a_capacity_of_three_gives_steps_three_times_as_long(advecta):
    for diffusivity in (5e-4, 5e-3):
        case = COLUMN.replace("5e-4", str(diffusivity))
        alone = advecta.run_text(case)["steps"]
        assert advecta.run_text(case, "scalars.c.capacity=3")["steps"] == pytest.approx(
            alone / 3, abs=1
        )


def test_a_step_follows_the_mean_speed_and_not_the_top_one(advecta, folder):
    """Only a tenth of this channel moves. Its stream arrives on time all the same."""
    jet = [
        "domain.cells=[100, 20]",
        "scalars.c.velocity=[y < 0.02, 0]",
        "scalars.c.diffusivity=1e-6",
    ]
    jet += ["scalars.c.boundaries.x-={value: 1}", "time.end=1.5"]
    plain = advecta.run_text(COLUMN, *jet, "time.method=plain")
    summary = advecta.run_text(COLUMN, *jet)
    rows = history(folder / "a.out")
    assert (plain["method"], summary["method"]) == ({"c": "plain"}, {"c": "long"})
    assert summary["steps"] <= plain["steps"] / 3
    assert np.interp(0.5, rows["c.outlet.x+"], rows["time"]) == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("setting", ["output.every=100", "time={steps: 600}"])
def test_a_case_that_counts_in_steps_keeps_the_plain_step(advecta, setting):
    summary = advecta.run_text(COLUMN, "scalars.c.capacity=3", setting)
    assert summary["time_step"] == pytest.approx(1e-3)


@pytest.mark.parametrize(("case", "end"), [(COLUMN, 0.6), (BLOCK, 5000)], ids=["long", "implicit"])
def test_frames_come_at_the_times_that_are_asked_for(advecta, folder, case, end):
    times = [0.0037 * end, 0.41 * end]
    advecta.run_text(case, f"output.times={times}", f"output.interval={0.3 * end}")
    wanted = sorted([0, *times, 0.3 * end, 0.6 * end, 0.9 * end, end])
    assert list(frames(folder / "a.out")) == pytest.approx(wanted, rel=1e-9)
    assert advecta.json("check", "a.out/case.yaml")["frames"] == len(wanted)


def test_a_time_that_a_given_step_misses_gets_a_warning(advecta, folder):
    summary = advecta.run_text(COLUMN, "time.step=1e-3", "output.times=[0.0104]")
    assert "0.0104 is no multiple of the step" in summary["warnings"][0]
    assert list(frames(folder / "a.out")) == pytest.approx([0, 0.01, 0.6])


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("output.times=[0.2, 0.1]", "the times must increase"),
        ("output.times=[0.7]", "it lies after time.end"),
        ("output.times=0.1", "expected a list of times"),
        ("output.interval=0", "output.interval"),
        ("time.method=fast", "auto, plain"),
    ],
)
def test_bad_times_are_refused(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(COLUMN)
    assert words in advecta("check", "a.yaml", "--set", setting, code=2).stderr


def test_a_front_in_long_steps_is_that_of_ogata_and_banks(advecta, folder):
    advecta.run_text(COLUMN, "scalars.c.capacity=2", "scalars.c.diffusivity=1e-3")
    x = (np.arange(100) + 0.5) / 100
    exact = [math.erfc((place - 0.3) / math.sqrt(4 * 5e-4 * 0.6)) / 2 for place in x]
    assert field(folder / "a.out", "c")[0, 0] == pytest.approx(exact, abs=0.012)
