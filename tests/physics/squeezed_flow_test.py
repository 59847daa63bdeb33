"""A flow keeps its density, or the user hears of it."""

import numpy as np
import pytest
from support.images import field
from support.results import all_frames, history

CHANNEL = """
domain: {cells: [200, 20], spacing: 2e-4}
time: {end: 2}
flow:
  viscosity: 3.3e-6
  initial: {density: 1000}
  boundaries: {x-: {velocity: ["0.02 * sin(2 * pi * t)", 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
output: {history_every: 20, fields: [velocity]}
"""
STEADY_INLET = ["flow.boundaries.x-={velocity: [0.01, 0]}", "time.end=0.5"]
NECK = "geometry={formula: abs(x - 0.02) < 0.004 && abs(y - 0.002) > 0.0002}"


def largest_squeeze(folder):
    rows = history(folder / "a.out")
    return max(rows["flow.max_density"].max() - 1000, 1000 - rows["flow.min_density"].min()) / 1000


def test_a_channel_follows_a_pulse_as_a_rigid_one(advecta, folder):
    assert advecta.run_text(CHANNEL)["warnings"] == []
    rows = history(folder / "a.out")
    assert -rows["flow.flux.x+"][rows["time"] > 1].min() == pytest.approx(0.08, rel=0.03)
    assert largest_squeeze(folder) < 0.02


def test_a_long_narrow_channel_passes_on_what_enters(advecta, folder):
    result = advecta.run_text(CHANNEL, *STEADY_INLET, "domain.cells=[400, 6]")
    assert -result["flow"]["flux.x+"] == pytest.approx(1000 * 0.01 * 1.2e-3, rel=0.01)
    assert largest_squeeze(folder) < 0.02


def test_a_sudden_inlet_starts_from_the_potential_flow(advecta, folder):
    assert advecta.run_text(CHANNEL, *STEADY_INLET)["warnings"] == []
    np.testing.assert_allclose(field(folder / "a.out", "velocity", 0)[..., 0], 0.01, rtol=1e-4)
    assert largest_squeeze(folder) < 0.02
    advecta("run", "a.out/case.yaml", "--output", "again")
    assert all_frames(folder / "again") == all_frames(folder / "a.out")
    advecta.run_text(CHANNEL, *STEADY_INLET, "flow.initial.divergence_free=false")
    assert not field(folder / "a.out", "velocity", 0).round(7).any()
    assert largest_squeeze(folder) < 0.02


def test_a_run_whose_estimate_proves_wrong_starts_again(advecta, folder):
    result = advecta.run_text(CHANNEL, *STEADY_INLET, NECK, "time.end=0.1", "checkpoint.every=500")
    assert result["warnings"]
    assert all("started again with a shorter step" in line for line in result["warnings"])
    assert largest_squeeze(folder) < 0.02
    assert (np.diff(history(folder / "a.out")["step"]) > 0).all()


def test_a_given_step_that_squeezes_the_flow_gets_a_warning(advecta, folder):
    (warning,) = advecta.run_text(CHANNEL, "time.step=5e-4")["warnings"]
    assert f"its density was {largest_squeeze(folder):.0%} from its mean" in warning


def test_velocities_that_cannot_balance_are_named_by_check(advecta, folder):
    (folder / "a.yaml").write_text(CHANNEL)

    def warnings(*settings):
        options = [word for setting in [*STEADY_INLET, *settings] for word in ("--set", setting)]
        return " ".join(advecta.json("check", "a.yaml", *options)["warnings"])

    outlet = "flow.boundaries.x+={{velocity: [{}, 0]}}"
    assert "4e-05 through x- and -3.6e-05 through x+" in warnings(outlet.format(0.009))
    assert warnings(outlet.format(0.01)) == ""
    pocket = "geometry={formula: x < 0.004 && y > 0.002 && (x > 0.002 || y < 0.003)}"
    assert "1e-05 through x-, into pores with no path" in warnings(pocket)


def test_a_suction_that_thins_the_fluid_gets_a_warning(advecta):
    ends = ["flow.boundaries.x-={pressure: 0}", "flow.boundaries.x+={velocity: [0.005 * t, 0]}"]
    result = advecta.run_text(CHANNEL, *ends, "domain.cells=[200, 6]", "time.step=1e-3")
    assert result["flow"]["min_density"] < 950 and result["flow"]["max_density"] < 1010
    assert any("from its mean" in warning for warning in result["warnings"])
