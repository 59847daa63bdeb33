"""A flow gets to its steady state by rounds, and an unstable one does not pass in silence."""

from pathlib import Path

import numpy as np
import pytest
from support.faults import fault
from support.file_cases import cap_memory
from support.images import field

# A winding channel whose width varies, beside a closed pocket.
PORES = """
domain: {cells: [144, 16], spacing: 1}
precision: float64
geometry:
  formula: abs(y - 6 - 2 * sin(x * pi / 12)) > 2.6 + 1.2 * sin(x * pi / 36)
    && (x - 9)^2 + (y - 14.5)^2 > 1
  walls: staircase
time: {until_steady: 1e-5}
flow: {viscosity: 1, boundaries: {x-: {pressure: 1e-2}, x+: {pressure: 0}}}
"""

# The inlet is kept clear, since plain steps flicker for ever in a crevice beside it.
BED = """
domain: {cells: [14, 9, 12], spacing: 1}
precision: float64
geometry: {formula: sin(x * 0.9) + sin(y * 0.7 + x / 5) + sin(z * 0.52) > 0.9 && x > 2}
time: {until_steady: 1e-6}
flow:
  viscosity: 0.1
  boundaries: {x-: {velocity: [0.01, 0, 0]}, x+: {pressure: 0}, y-: wall, y+: slip}
"""

# Schäfer and Turek's cylinder, in a shorter channel. Its wake sheds from a Reynolds number near 50.
CYLINDER = """
domain: {cells: [100, 41], spacing: 0.01}
constants: {reynolds: 20}
geometry: {formula: (x - 0.2)^2 + (y - 0.2)^2 < 0.05^2}
time: {until_steady: 1e-4}
flow:
  viscosity: 1e-3
  boundaries:
    x-: {velocity: ["0.06 * reynolds * y * (0.41 - y) / 0.41^2", 0]}
    x+: {pressure: 0}
    y-: wall
    y+: wall
"""

FORCED = "flow={viscosity: 1, force: [1e-4, 0]}"
SHUT = "flow={viscosity: 1, force: [1e-4 * y, 0], boundaries: {x-: wall, x+: wall}}"


def off(folder, wanted):
    """The error of the velocity, over its size."""
    return np.linalg.norm(field(folder, "velocity") - wanted) / np.linalg.norm(wanted)


@pytest.mark.parametrize(
    ("case", "settings", "gain"),
    [(PORES, [], 50), (PORES, [FORCED], 2), (PORES, [SHUT], 20), (BED, [], 4), (CYLINDER, [], 3)],
    ids=["pressure", "force", "shut", "inlet", "inertia"],
)
def test_rounds_end_where_plain_steps_do(advecta, folder, case, settings, gain):
    summary = advecta.run_text(case, *settings)
    wanted = field(folder / "a.out", "velocity")
    same_step = f"time.step={summary['time_step']}"
    plain = advecta.run_text(case, *settings, "time.method=plain", same_step)
    assert (summary["steady"], summary["method"]) == (True, {"flow": "steady"})
    assert summary["steps"] * gain < plain["steps"]
    assert off(folder / "a.out", wanted) < 3e-4


@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
def test_the_error_is_within_the_tolerance(advecta, folder, tolerance):
    """Between plates, the lattice's steady state is Poiseuille's parabola."""
    case = "domain: {cells: [6, 60]}\nflow: {viscosity: 0.1, force: [1e-6, 0], boundaries: "
    case += "{y-: wall, y+: wall}}\nprecision: float64"
    summary = advecta.run_text(case, f"time.until_steady={tolerance}")
    y = np.arange(60) + 0.5
    exact = 1e-6 * y * (60 - y) / 0.2
    error = field(folder / "a.out", "velocity")[0, :, 0, 0] - exact
    assert np.sqrt(np.mean(error**2)) < tolerance * exact.std()
    assert summary["steps"] < 200


def test_an_enclosed_fluid_keeps_its_mass(advecta):
    summary = advecta.run_text(PORES, SHUT)
    assert summary["flow"]["mass"] == pytest.approx(144 * 16 * summary["porosity"], rel=1e-12)


def test_probes_cost_no_steps(advecta):
    steps = advecta.run_text(PORES)["steps"]
    assert advecta.run_text(PORES, "output.probes={p: [24, 6]}")["steps"] == steps < 300


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_back_ends_ranks_and_threads_agree(advecta, emulated, folder, storage):
    (folder / "a.yaml").write_text(BED)
    run = ["run", "a.yaml", "--overwrite"]
    env = {"ADVECTA_STORAGE": storage}
    steps = advecta.json(*run, "--backend", "reference")["steps"]
    wanted = field(folder / "a.out", "velocity")
    others = [(emulated, ["--backend", "cuda"]), (advecta, ["--threads", 1])]
    if advecta.json("info")["build"]["mpi"]:
        others += [(advecta.on_ranks(3), []), (emulated.on_ranks(2), ["--backend", "cuda"])]
    for program, options in others[::-1]:
        summary = program.json(*run, *options, env=env)
        assert summary["method"] == {"flow": "steady"}
        assert summary["steps"] <= 1.3 * steps
        assert off(folder / "a.out", wanted) < 2e-6
    advecta(*run, "--threads", 1, "--output", "one", env=env)
    advecta(*run, "--threads", 3, "--output", "three", env=env)
    assert off(folder / "three", field(folder / "one", "velocity")) == 0


def test_a_restart_goes_on_with_rounds(advecta, folder):
    whole = advecta.run_text(PORES)
    stopped = advecta.run_text(PORES, "time.steps=45", "checkpoint.every=1000")
    assert (stopped["steady"], stopped["steps"]) == (False, 45)
    summary = advecta.json("run", "a.yaml", "--restart")
    assert (summary["first_step"], summary["method"]) == (45, {"flow": "steady"})
    assert summary["steps"] < 1.3 * whole["steps"]
    assert summary["flow"]["permeability"] == pytest.approx(whole["flow"]["permeability"], 1e-5)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("time.end=100", "the flow changes with time"),
        ("output.every=50", "counts in steps"),
        ("flow.scheme=cumulant", "too fast for rounds"),
    ],
)
def test_rounds_are_not_taken_where_they_do_not_serve(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(PORES)
    assert words in advecta("check", "a.yaml", "--set", setting).stdout
    assert advecta.json("check", "a.yaml", "--set", setting)["method"] == {"flow": "plain"}


def test_a_wake_that_sheds_is_not_steady(advecta):
    summary = advecta.run_text(CYLINDER, "constants.reynolds=80")
    assert not summary["steady"]
    assert "the flow is unsteady" in summary["warnings"][0]
    assert "the steady state that the rounds found is unstable" in summary["warnings"][1]


def test_plain_steps_do_not_rest_on_a_symmetric_wake(advecta):
    centred = "geometry.formula=(x - 0.2)^2 + (y - 0.205)^2 < 0.05^2"
    settings = ["constants.reynolds=80", "time.until_steady=1e-2", "flow.scheme=cumulant"]
    summary = advecta.run_text(CYLINDER, centred, "precision=float64", *settings)
    assert "the flow is unsteady" in summary["warnings"][0]


def test_a_layer_heated_from_below_finds_its_rolls(advecta):
    summary = advecta.run_text(fault("benard-unperturbed"))
    assert summary["steady"]
    assert summary["scalars"]["T"]["flux.y-"] / 2 == pytest.approx(2.66, rel=0.01)


CAVITY = (Path(__file__).parents[2] / "cases/heated-cavity.yaml").read_text()


def test_a_heated_cavity_takes_rounds(advecta):
    """The Nusselt number is that of de Vahl Davis (1983)."""
    summary = advecta.run_text(CAVITY)
    assert (summary["steady"], summary["method"]) == (True, {"flow": "steady", "heat": "steady"})
    assert summary["scalars"]["heat"]["flux.x-"] == pytest.approx(2.238, rel=0.01)
    assert 5 * summary["steps"] < advecta.run_text(CAVITY, "time.method=plain")["steps"]


def test_buoyant_rounds_agree_on_back_ends_and_ranks_and_across_a_restart(advecta, emulated):
    small = ["domain={cells: [16, 16], spacing: 0.0625}", "precision=float64"]
    wanted = advecta.run_text(CAVITY, *small, "time.method=plain", "time.until_steady=1e-6")
    advecta.run_text(CAVITY, *small, "time.steps=40", "checkpoint.every=1000")
    run = ["run", "a.yaml", "--set", small[0], "--set", small[1], "--overwrite"]
    ways = [(advecta, "--restart"), (advecta, "--backend=reference"), (emulated, "--backend=cuda")]
    if advecta.json("info")["build"]["mpi"]:
        ways.append((advecta.on_ranks(2), "--quiet"))
    for program, option in ways:
        summary = program.json(*run, option)
        assert summary["method"]["heat"] == "steady"
        nusselt = summary["scalars"]["heat"]["flux.x-"]
        assert nusselt == pytest.approx(wanted["scalars"]["heat"]["flux.x-"], rel=3e-4)


def test_a_buoyant_scalar_that_no_boundary_holds_keeps_its_total(advecta):
    shut = "scalars.heat.boundaries={x-: no_flux, x+: no_flux, y-: no_flux, y+: no_flux}"
    summary = advecta.run_text(CAVITY, shut, "domain={cells: [16, 16], spacing: 0.0625}")
    assert summary["method"] == {"flow": "plain", "heat": "plain"}
    assert summary["scalars"]["heat"]["total"] == pytest.approx(0.5, rel=1e-5)


def test_a_flow_too_large_for_rounds_takes_plain_steps(advecta, folder):
    (folder / "a.yaml").write_text("""
domain: {cells: [170, 170, 170]}
time: {until_steady: 1e-3}
flow: {viscosity: 0.1, force: [1e-8, 0, 0], boundaries: {y-: wall, y+: wall}}
""")
    assert "rounds would not fit" in advecta("check", "a.yaml", preexec_fn=cap_memory).stdout
