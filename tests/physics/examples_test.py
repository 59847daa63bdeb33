"""Each file in cases/ gives a known result. Those that are not run here have a C++ test."""

import math
from pathlib import Path

import numpy as np
import pytest
from support.images import field
from support.results import history

HERE = Path(__file__).parent
CASES = HERE.parents[1] / "cases"


def run(advecta, name, *settings):
    return advecta.run_text((CASES / f"{name}.yaml").read_text(), *settings)


@pytest.mark.parametrize("case", sorted(CASES.glob("*.yaml")), ids=lambda case: case.stem)
def test_every_example_says_what_it_shows_and_has_a_test(case):
    assert case.read_text().startswith("# ")
    assert any(
        f'"{case.stem}"' in file.read_text() for file in [*HERE.glob("*.cpp"), Path(__file__)]
    )


def test_the_dot_is_the_exact_one(advecta):
    result = run(advecta, "dot", "domain.cells=[48, 48, 48]")
    assert result["scalars"]["dye"]["error_l2"] < 1e-3
    assert result["warnings"] == []


def test_the_puff_drifts_with_the_mean_speed_around_it_and_decays(advecta, folder):
    dye = run(advecta, "starter", "time.end=2")["scalars"]["dye"]
    assert dye["total"] == pytest.approx(np.pi**1.5 * 0.005**3 * np.exp(-0.1), rel=1e-3)
    # Over a Gaussian of variance s, the mean of cos(k y) is exp(-k^2 s / 2).
    variance = 0.005**2 / 2 + 2 * 2e-6 * np.linspace(0, 2, 99)
    drift = 2 * 0.01 * np.exp(-((np.pi / 0.032) ** 2) * variance / 2).mean()
    weights = field(folder / "a.out", "dye").sum(axis=(0, 1))
    assert np.average(np.arange(0.5, 96), weights=weights) == pytest.approx(
        20 + 1e3 * drift, abs=0.05
    )


def test_the_tracer_stays_in_the_bed_for_its_volume_over_the_flow_rate(advecta, folder):
    result = run(advecta, "packed-bed", "domain={cells: [60, 10, 10], spacing: 1e-4}", "time.end=3")
    assert -result["flow"]["flux.x+"] == pytest.approx(998 * 5e-3 * 1e-6, rel=5e-3)
    rows = history(folder / "a.out")
    left = 1 - rows["tracer.outlet.x+"]
    stay = np.sum((left[1:] + left[:-1]) / 2 * np.diff(rows["time"]))
    assert stay == pytest.approx(result["porosity"] * 6e-3 / 5e-3, rel=0.02)


def test_the_stirred_dyes_keep_their_amounts_and_their_range(advecta):
    smaller = ["domain={cells: [48, 48, 48], spacing: 2}", "time={steps: 300, step: 2}"]
    amount = 4 * math.sqrt(math.pi) * 40 * 60 * math.gamma(9 / 8) ** 2
    for dye in run(advecta, "stirred-dye", *smaller)["scalars"].values():
        # The fluid is up to 1% thinner in the cores of the vortices.
        assert dye["total"] == pytest.approx(amount, rel=0.01)
        assert -1e-3 < dye["min"] < dye["max"] < 1


def test_the_coral_grows_as_finite_differences_say(advecta, folder):
    smaller = ["domain={cells: [36, 36, 36], origin: [-18, -18, -18]}", "time.end=150"]
    run(advecta, "coral", *smaller)
    coral = field(folder / "a.out", "coral", 0).astype(float)
    food = np.ones_like(coral)

    def curvature(c):
        return sum(np.roll(c, step, axis) - c for axis in range(3) for step in (1, -1))

    for _ in range(600):
        growth = food * coral**2
        food += (0.16 * curvature(food) + 0.055 * (1 - food) - growth) / 4
        coral += (0.08 * curvature(coral) + growth - 0.117 * coral) / 4
    assert field(folder / "a.out", "coral").sum() == pytest.approx(coral.sum(), rel=0.05)


def test_the_junction_splits_the_flow_as_two_ducts_do(advecta, folder):
    advecta("init", "y-junction")
    slow = ["domain.spacing=2e-4", "flow.viscosity=1e-4", "time.end=0.05", "scalars="]
    flow = run(advecta, "y-junction", *slow)["flow"]
    assert flow["flux.wide"] + flow["flux.narrow"] == pytest.approx(-998 * 5e-8, rel=0.01)

    def conductance(long, short, length):
        return (
            long * short**3 * (1 - 0.63 * short / long * np.tanh(np.pi * long / short / 2)) / length
        )

    # The lengths are along the middle of each branch, and the junction's own share is left out.
    ratio = conductance(2, 1.6, 7.3) / conductance(1.6, 1.4, 5.9)
    assert flow["flux.wide"] / flow["flux.narrow"] == pytest.approx(ratio, rel=0.1)


def test_all_of_a_measured_dose_arrives(advecta):
    salt = run(advecta, "measured-inlet")["scalars"]["salt"]
    assert salt["total"] == pytest.approx(1.1e-3, rel=1e-3)


def test_a_column_is_loaded_and_flushed(advecta, folder):
    """The totals are those of finite volumes on 400 cells."""
    loaded = run(advecta, "sorption")["scalars"]
    assert [loaded[n]["total"] for n in "cs"] == pytest.approx([6.567e-5, 1.3433e-4], rel=5e-3)
    (folder / "a.out").rename(folder / "sorption.out")
    flushed = run(advecta, "flush", "time.end=10")["scalars"]
    assert flushed["c"]["total"] + flushed["s"]["total"] == pytest.approx(2e-4, rel=1e-3)
    assert field(folder / "a.out", "c")[0, 0, 0] < 0.2


def test_the_flux_through_a_hot_wall(advecta):
    flux = run(advecta, "hot-wall")["scalars"]["T"]["flux.x-"]
    assert flux == pytest.approx(2.5e-6 * 300 / 0.1 * 2e-3, rel=1e-3)


def test_the_pressure_drop_of_a_filter(advecta):
    drop = run(advecta, "filter")["flow"]["pressure.x-"]
    assert drop == pytest.approx(998e-6 * 1e-4 * 2e-3 / 1e-10, rel=0.01)
