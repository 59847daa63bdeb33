"""Scalars that stay put, and diffusivities that name scalars."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field
from support.results import all_frames, history

# Linear sorption that is fast beside diffusion divides the diffusivity by 1 + 3.
RETARDED = """
domain: {cells: [40, 1], spacing: 0.025}
time: {end: 0.4}
scalars:
  c:
    diffusivity: 1
    initial: sin(pi * x)
    source: 1e4 * (s - 3 * c)
    boundaries: {x-: {value: 0}, x+: {value: 0}}
  s: {diffusivity: 0, initial: 3 * sin(pi * x), source: 1e4 * (3 * c - s)}
"""

GRAIN = """
domain: {cells: [24, 24], spacing: 0.1}
geometry: {formula: (x - 1.2)^2 + (y - 1.2)^2 < 0.8^2}
time: {end: 12}
precision: float64
scalars:
  c: {diffusivity: 1, initial: 1, boundaries: {solid: {flux: 2 * s - c}}}
  s: {diffusivity: 0, on_walls: true, source: c - 2 * s}
checkpoint: {every: 100000}
"""

BARENBLATT = """
domain: {cells: [200, 1], spacing: 0.05, origin: [-5, 0]}
time: {end: 4}
scalars: {c: {diffusivity: c, initial: "max(0, 1 - x^2 / 6)"}}
checkpoint: {every: 100000}
"""

WALL = """
domain: {cells: [50, 1], spacing: 2e-3}
time: {until_steady: 1e-5}
scalars:
  T:
    diffusivity: 1e-6 * (1 + (T - 300) / 100)
    initial: 300
    boundaries: {x-: {value: 600}, x+: {value: 300}}
"""


def test_a_column_with_langmuir_sorption(advecta):
    scalars = advecta.run_text(fault("langmuir-column"))["scalars"]
    assert scalars["c"]["total"] == pytest.approx(6.567e-5, rel=5e-3)
    assert scalars["s"]["total"] == pytest.approx(1.3433e-4, rel=5e-3)


@pytest.mark.parametrize("diffusivity", [0, 1e-30])
@pytest.mark.parametrize("time", ["{end: 1000}", "{end: 1000, step: 1}", "{steps: 9, step: 1}"])
def test_nothing_leaks(advecta, diffusivity, time):
    settings = [f"scalars.s.diffusivity={diffusivity}", f"time={time}"]
    s = advecta.run_text(fault("immobile-leak"), *settings)["scalars"]["s"]
    assert [s["probe.inside"], s["probe.outside"]] == pytest.approx([1, 0], abs=1e-6)


def test_it_has_no_populations(advecta, folder):
    case = "domain: {cells: [32, 32, 32]}\ntime: {steps: 1}\ncheckpoint: {every: 1}"
    advecta.run_text(case, "scalars.s={diffusivity: 0, decay: 0.01, initial: 1}")
    assert (folder / "a.out/checkpoint.bin").stat().st_size < 1.5 * 4 * 32**3


@pytest.mark.parametrize(("cells", "method"), [(40, "plain"), (160, "implicit")])
def test_sorption_slows_diffusion(advecta, cells, method):
    summary = advecta.run_text(RETARDED, f"domain={{cells: [{cells}, 1], spacing: {1 / cells}}}")
    assert summary["method"]["s"] == method
    assert summary["scalars"]["s"]["max"] == pytest.approx(
        3 * math.exp(-0.1 * math.pi**2), rel=5e-3
    )


def test_a_steady_state_with_decay_in_the_sorbed_phase(advecta):
    """With s = 2 c, the fluid loses 4 c, and c = cosh(2 (1 − x)) / cosh 2."""
    c = "{diffusivity: 1, source: s - 6 * c, boundaries: {x-: {value: 1}, x+: no_flux}}"
    scalars = f"scalars={{c: {c}, s: {{diffusivity: 0, decay: 2, source: 6 * c - s}}}}"
    summary = advecta.run_text(RETARDED, scalars, "time={until_steady: 1e-5}")
    assert summary["method"]["s"] == "steady" and summary["steps"] < 500
    assert summary["scalars"]["s"]["total"] == pytest.approx(math.tanh(2) / 40, rel=2e-3)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_a_wall_takes_up_what_the_fluid_loses(advecta, folder, storage):
    (folder / "a.yaml").write_text(GRAIN)
    scalars = advecta.json("run", "a.yaml", env={"ADVECTA_STORAGE": storage})["scalars"]
    rows = history(folder / "a.out")
    assert np.ptp(rows["c.total"] + rows["s.total"]) < 1e-12
    volume, area = rows["c.total"][0], 2 * math.pi * 0.8
    assert scalars["s"]["max"] == pytest.approx(volume / (2 * volume + area), rel=5e-3)


def test_the_front_of_barenblatt(advecta, folder):
    advecta.run_text(BARENBLATT)
    x = (np.arange(200) + 0.5) * 0.05 - 5
    exact = np.maximum(0, 1 - x**2 / (6 * 5 ** (2 / 3))) / 5 ** (1 / 3)
    assert np.abs(field(folder / "a.out", "c")[0, 0] - exact).sum() < 0.01 * exact.sum()
    assert history(folder / "a.out")["c.min"].min() >= 0


@pytest.mark.parametrize(
    ("time", "method"), [("{until_steady: 1e-5}", "steady"), ("{end: 5e4}", "implicit")]
)
def test_a_wall_agrees_with_the_transform_of_kirchhoff(advecta, folder, time, method):
    summary = advecta.run_text(WALL, f"time={time}")
    assert summary["method"]["T"] == method
    assert summary["scalars"]["T"]["flux.x-"] == pytest.approx(750e-6 / 0.1 * 2e-3, rel=1e-3)
    exact = 200 + 100 * np.sqrt(1 + 15 * (1 - (np.arange(50) + 0.5) / 50))
    assert field(folder / "a.out", "T")[0, 0] == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("case", "step"), [(GRAIN, 1e-3), (BARENBLATT, 1e-4)], ids=["on walls", "live diffusivity"]
)
def test_back_ends_ranks_and_restarts_agree(advecta, emulated, folder, case, step):
    short = ["--set", f"time={{steps: 60, step: {step}}}", "--set", "domain.cells.1=24"]
    (folder / "a.yaml").write_text(case)
    for other in ("cuda", "reference"):
        emulated("compare", "a.yaml", *short, "--backends", f"cpu,{other}")
    advecta("run", "a.yaml", *short, "--output", "whole")
    first = advecta.on_ranks(2) if advecta.json("info")["build"]["mpi"] else advecta
    first("run", "a.yaml", *short, "--set", "time.steps=31")
    advecta("run", "a.yaml", *short, "--restart")
    ends = [[*all_frames(folder / name).values()][-1] for name in ("a.out", "whole")]
    for name in ends[1]:
        restarted, whole = (np.frombuffer(end[name]) for end in ends)
        assert restarted == pytest.approx(whole, abs=1e-13)


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("s.velocity=[1, 0]", "only a scalar with no velocity"),
        ("s.boundaries={x-: {value: 1}, x+: no_flux}", "nothing can cross"),
        ("c.on_walls=true", "it needs 'diffusivity: 0'"),
        ("c.diffusivity=[c, 1]", "the same along all axes"),
        ("c.diffusivity=s", "give its scalars 'bounds'"),
    ],
)
def test_what_makes_no_sense_is_refused(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(GRAIN)
    assert words in advecta("check", "a.yaml", "--set", f"scalars.{setting}", code=2).stderr
