"""Sources, boundaries and velocities that change within a step."""

import numpy as np
import pytest
from support.images import field

PULSE = "t > 1.01 && t < 1.03"

# Its step is 0.1. Nothing reaches the outlet.
STREAM = """
domain: {cells: [60, 1], spacing: 1e-3}
time: {end: 10}
scalars:
  c: {diffusivity: 1e-6, velocity: [1e-3, 0], boundaries: {x-: {flux: 0}, x+: outflow}}
"""

BOX = """
domain: {cells: [10, 10], spacing: 1}
time: {end: 1000}
scalars: {c: {diffusivity: 1e-3}}
"""


@pytest.mark.parametrize(
    "setting",
    [
        f'injections=[{{at: [0.02, 5e-4], rate: "{PULSE} ? 50 : 0"}}]',
        f'boundaries.x-.flux="{PULSE} ? 5e4 : 0"',
        f'source="x < 0.01 && {PULSE} ? 5e6 : 0"',
        'boundaries.x-.flux="1e3 * exp(-((t - 2.03) / 1e-3)^2) / (1e-3 * sqrt(pi))"',
        f'source="(x < 0.01) * ({PULSE}) * 5e6 - 1e-9 * c^2"',
    ],
    ids=["injection", "flux", "mixed condition", "bell", "reaction"],
)
@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
def test_a_pulse_between_two_steps_brings_its_amount(emulated, folder, setting, backend):
    (folder / "a.yaml").write_text(STREAM)
    options = ["--set", f"scalars.c.{setting}", "--backend", backend]
    summary = emulated.json("run", "a.yaml", *options)
    assert summary["time_step"] > 0.04
    assert summary["scalars"]["c"]["total"] == pytest.approx(1, rel=1e-3)


@pytest.mark.parametrize(
    ("source", "value"),
    [("1 + cos(2 * pi * t / 10)", 1000), ("t < 20", 20), ("t > 990", 10), ("t > 1001", 0)],
)
def test_a_source_is_integrated_over_a_long_step(advecta, source, value):
    summary = advecta.run_text(BOX, f"scalars.c.source={source}")
    assert summary["steps"] == 10
    assert summary["scalars"]["c"]["max"] == pytest.approx(value, rel=1e-3, abs=1e-6)


def test_implicit_steps_bring_a_pulse_shorter_than_their_clock(advecta):
    flux = '{flux: "t > 1000.01 && t < 1000.03 ? 5 : 0"}'
    settings = [f"scalars.c.boundaries={{x-: {flux}, x+: no_flux}}", "time.end=2e4"]
    summary = advecta.run_text(BOX, "scalars.c.diffusivity=1", *settings)
    assert summary["method"] == {"c": "implicit"}
    assert summary["scalars"]["c"]["total"] == pytest.approx(1, rel=1e-3)


def test_a_gust_between_the_sampled_times_is_planned_for(advecta, folder):
    gust = 'velocity=["t > 101.3 && t < 104.3 ? 2 : 0", 0]'
    settings = [gust, "initial=exp(-(x - 14)^2 / 12)", "diffusivity=1e-2"]
    options = [f"scalars.c.{setting}" for setting in settings]
    summary = advecta.run_text(BOX, "domain.cells=[40, 2]", "time.end=120", *options)
    assert summary["time_step"] <= 0.05
    c = field(folder / "a.out", "c")[0, 0]
    assert np.average(np.arange(40) + 0.5, weights=c) == pytest.approx(14 + 2 * 3, abs=0.006)


def test_a_slow_inlet_is_met_in_the_middle_of_each_step(advecta):
    result = advecta.run_text("""
domain: {cells: [12, 4]}
time: {steps: 100}
precision: float64
flow: {viscosity: 0.1, boundaries: {x-: {velocity: [0.01 * sin(t / 300), 0]}, x+: {pressure: 0}}}
""")
    assert result["flow"]["flux.x-"] == pytest.approx(0.04 * np.sin(99.5 / 300), rel=1e-5)


@pytest.mark.parametrize("backend", ["cpu", "reference", "cuda"])
@pytest.mark.parametrize("source", [0, "-1e-30 * c"], ids=["alone", "beside a reaction"])
def test_thousands_of_injections_each_bring_their_amount(emulated, backend, source):
    """Many share a cell, and each has its own pulse, which is shorter than a step."""
    injections = [
        {
            "at": [1 + n % 17 * 0.3, 1 + n % 13 * 0.4],
            "rate": f"abs(t - {1 + n / 300}) < 0.05 ? {n} : 0",
        }
        for n in range(2000)
    ]
    c = {"diffusivity": 0.05, "source": source, "injections": injections}
    emulated.write_json(
        "a.json", {"domain": {"cells": [8, 8]}, "time": {"steps": 9}, "scalars": {"c": c}}
    )
    total = emulated.json("run", "a.json", "--backend", backend)["scalars"]["c"]["total"]
    assert total == pytest.approx(0.1 * sum(range(2000)), rel=1e-4)
