"""Steady scalars by rounds: the right state in few steps, or a word that there is none."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field

ROD = """
domain: {cells: [40, 3], spacing: 0.025}
time: {until_steady: 1e-5}
scalars:
  c: {diffusivity: 1, boundaries: {x-: {value: 1}, x+: no_flux}}
"""

# A channel, and beside it two closed pores.
POCKETS = """
domain: {cells: [24, 12], spacing: 1}
geometry: {formula: y > 4 && (y < 6 || abs(x - 12) < 1 || x < 2 || x > 22)}
time: {until_steady: 1e-5}
scalars:
  c:
    diffusivity: 1
    capacity: 1 + x / 8
    initial: x
    boundaries: {x-: {value: 1}, x+: {value: 0}, y-: no_flux, y+: no_flux}
"""


def test_copper_between_air_ends_halfway(advecta):
    summary = advecta.run_text(fault("copper-air-stall"))
    assert summary["steady"]
    assert summary["method"] == {"T": "steady"}
    assert summary["steps"] <= 100
    assert summary["scalars"]["T"]["probe.copper"] == pytest.approx(305, abs=1e-3)


def test_copper_and_water_take_as_many_steps_on_a_finer_grid(advecta):
    steps = []
    for cells in (200, 800):
        spacing = 0.02 / cells
        grid = f"domain={{cells: [{cells}, 1], spacing: {spacing}}}"
        summary = advecta.run_text(fault("copper-false-steady"), grid)
        heat = summary["scalars"]["T"]
        hottest = 300 + 348 * (0.01 / 0.6 + (0.01 - spacing / 2) / 400)
        assert heat["max"] == pytest.approx(hottest, abs=1e-4)
        assert heat["flux.x+"] == pytest.approx(-348 * spacing, rel=1e-5)
        steps.append(summary["steps"])
    assert steps[0] <= 100
    assert steps[1] <= 2 * steps[0]


def test_a_plate_in_a_stream_settles_whatever_the_step_and_the_bounds(advecta):
    plate = fault("heated-plate-never-steady")
    summary = advecta.run_text(plate)
    heat = summary["scalars"]["T"]
    assert summary["steady"]
    assert summary["steps"] <= 300
    assert -0.03 * heat["flux.y-"] < heat["flux.x-"] <= 0
    assert 1.74 < heat["outlet.x+"] < 1.795
    for setting in ("time.step=8e-5", "time.step=1e-6"):
        assert advecta.run_text(plate, setting)["scalars"]["T"]["max"] == pytest.approx(
            heat["max"], rel=3e-4
        )
    unbounded = advecta.run_text(plate, "scalars.T.bounds=none")["scalars"]["T"]
    assert unbounded["flux.x-"] == pytest.approx(0, abs=0.02 * heat["flux.y-"])


def test_a_cold_inlet_brings_no_heat_on_a_lattice_with_diagonals(advecta):
    """The plate conducts less than aluminium, or plain steps would take too long."""
    settings = ["lattice=D2Q9", "bounds=none", "diffusivity.solid=2e-6"]
    summary = advecta.run_text(
        fault("heated-plate-never-steady"), *(f"scalars.T.{setting}" for setting in settings)
    )
    heat = summary["scalars"]["T"]
    assert summary["method"] == {"T": "plain"}
    assert heat["flux.x-"] < 0.01 * heat["flux.y-"]


@pytest.mark.parametrize("loss", ["decay=4", "source=-4 * c"])
def test_a_rod_that_loses_what_it_holds(advecta, folder, loss):
    assert advecta.run_text(ROD, f"scalars.c.{loss}")["method"] == {"c": "steady"}
    x = (np.arange(40) + 0.5) / 40
    exact = np.cosh(2 * (1 - x)) / math.cosh(2)
    assert field(folder / "a.out", "c")[0, 1] == pytest.approx(exact, abs=4e-4)


def test_a_reaction_of_second_order(advecta, folder):
    """c = 1 / (1 + x)² solves c'' = 6 c²."""
    summary = advecta.run_text(
        ROD, "scalars.c.source=-6 * c^2", "scalars.c.boundaries.x+={value: 0.25}"
    )
    assert summary["method"] == {"c": "steady"}
    assert summary["steps"] < 100
    x = (np.arange(40) + 0.5) / 40
    assert field(folder / "a.out", "c")[0, 1] == pytest.approx(1 / (1 + x) ** 2, abs=6e-4)


def test_each_closed_pore_keeps_its_total(advecta, folder):
    assert advecta.run_text(POCKETS)["steady"]
    values = field(folder / "a.out", "c")[0]
    x = np.arange(24) + 0.5
    assert values[1] == pytest.approx(1 - x / 24, abs=1e-4)
    for pore in (slice(2, 11), slice(13, 22)):
        mean = np.average(x[pore], weights=1 + x[pore] / 8)
        assert values[6:, pore] == pytest.approx(mean, abs=1e-3)


def test_pores_that_fill_for_ever_are_named_and_the_rest_is_solved(advecta, folder):
    summary = advecta.run_text(POCKETS, "scalars.c.source=0.01")
    assert not summary["steady"]
    assert summary["steps"] < 200
    assert "c has no steady state: in 2 connected parts" in summary["warnings"][0]
    x = np.arange(24) + 0.5
    exact = 1 - x / 24 + 0.005 * x * (24 - x)
    assert field(folder / "a.out", "c")[0, 1] == pytest.approx(exact, abs=2e-3)


def test_fluxes_that_balance_keep_the_initial_mean(advecta, folder):
    ends = "scalars.c.boundaries={x-: {flux: 2}, x+: {flux: -2}}"
    assert advecta.run_text(ROD, ends, "scalars.c.initial=7")["steady"]
    x = (np.arange(40) + 0.5) / 40
    assert field(folder / "a.out", "c")[0, 1] == pytest.approx(8 - 2 * x, abs=1e-4)


def test_plain_steps_take_over_where_the_end_depends_on_the_way(advecta):
    """Logistic growth has a second steady state, at zero, which is unstable."""
    settings = ["source=30 * c * (1 - c)", "initial=0.01", "boundaries.x-.value=0"]
    summary = advecta.run_text(ROD, "time.until_steady=1e-3", *(f"scalars.c.{s}" for s in settings))
    assert summary["steady"]
    assert summary["method"] == {"c": "plain"}
    assert "c makes more of itself" in summary["warnings"][0]
    # By the first integral, the slope at the wall is √(30/3) if the far end is at one.
    assert summary["scalars"]["c"]["flux.x-"] == pytest.approx(-0.075 * math.sqrt(10), rel=0.01)


def test_the_limit_on_the_steps_holds(advecta):
    summary = advecta.run_text(fault("heated-plate-never-steady"), "time.steps=30")
    assert (summary["steps"], summary["steady"]) == (30, False)
    assert "reached its limit" in summary["warnings"][0]


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("time.method=auto", "method steady: rounds"),
        ("time.method=plain", "method plain: plain steps, because the case asks for it"),
        ("output.every=100", "because output.every counts in steps"),
        ("scalars.c.scheme=trt", "because rounds need 'scheme: auto'"),
    ],
)
def test_check_says_what_is_chosen_and_why(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(ROD)
    assert words in advecta("check", "a.yaml", "--set", setting).stdout


def test_check_gives_the_peclet_number_of_the_fluid(advecta, folder):
    (folder / "a.yaml").write_text(fault("heated-plate-never-steady"))
    peclet = 0.06 * 1e-4 / (0.6 / 4.18e6)
    assert advecta.json("check", "a.yaml")["scalars"]["T"]["cell_peclet"] == pytest.approx(
        peclet, rel=0.02
    )
