"""Steady states, and what they say of a medium."""

import numpy as np
import pytest
from support.images import field

THROATS = """
domain: {cells: [32, 16]}
geometry: {formula: "(x > 4 && x < 6 || x > 20 && x < 28) && abs(y - 8.5) > 0.6"}
time: {until_steady: 1e-3}
scalars:
  T: {diffusivity: 1, initial: 300, boundaries: {x-: {value: 301}, x+: {value: 300}}}
"""
REACTOR = """
domain: {cells: [50, 1], spacing: 0.02}
time: {until_steady: 1e-6}
scalars:
  c: {diffusivity: 1, velocity: [1, 0], decay: 2, boundaries: {x-: {flux: 1}, x+: outflow}}
"""
SLIT = """
domain: {cells: [4, 62]}
geometry: {formula: y < 1 || y > 61}
time: {steps: 20001}
output: {every: 1000}
flow: {viscosity: 0.01, force: [1e-7, 0]}
"""
PORE = """
domain: {cells: [24, 12, 12]}
geometry: {formula: "x > 18 && x < 20 || abs(y - 6) > 2 || abs(z - 6) > 2"}
time: {until_steady: 1e-4}
scalars:
  c: {diffusivity: 1, boundaries: {x-: {value: 1}, x+: {value: 0}}}
"""
BOX = """
domain: {cells: [12, 4]}
time: {until_steady: 1e-2, steps: 40000}
scalars:
  c: {diffusivity: 0.1, initial: 300, boundaries: {x-: no_flux, x+: no_flux}}
"""


@pytest.mark.parametrize("initial", [300, 0])
def test_a_large_value_does_not_make_a_run_steady(advecta, initial):
    """Finite volumes give a tortuosity of 5.500, and a flux of 0.0643."""
    result = advecta.run_text(THROATS, f"scalars.T.initial={initial}")
    heat = result["scalars"]["T"]
    assert result["steady"]
    assert result["warnings"] == []
    assert heat["tortuosity"] == pytest.approx(5.5, rel=3e-3)
    assert [heat["flux.x-"], -heat["flux.x+"]] == pytest.approx([0.0643] * 2, rel=5e-3)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["source=1e-3"], "c has no steady state"),
        (["source=1e-13", "initial=300 + x"], "c has no steady state"),
        (["boundaries.x-={flux: 1e-4}"], "c has no steady state"),
        (["source=1e-3", "scheme=trt"], "c still changes"),
        (["source=1e-13", "initial=300 + x", "lattice=D2Q9"], "differs by"),
        (["boundaries.x-={value: 300 + (t > 3e4) * t}"], "c still changes"),
        (["boundaries.x-={value: 300 + sin(2 * pi * t / 2)}"], "differs by"),
        (["boundaries.x-={value: 301 + (t > 39990)}"], "changing with time"),
    ],
)
def test_a_case_without_a_steady_state_is_never_called_steady(advecta, settings, words):
    settings = [f"scalars.c.{setting}" for setting in settings]
    result = advecta.run_text(BOX, *settings)
    assert not result["steady"]
    assert words in result["warnings"][-1]


@pytest.mark.parametrize("value", ["301", '"300 + min(1, t / 900)"'])
def test_a_field_that_ends_uniform_is_steady_once_it_is_near(advecta, value):
    result = advecta.run_text(BOX, f"scalars.c.boundaries.x-={{value: {value}}}")
    assert result["steady"]
    # The slowest mode takes 3000 steps to fall to a hundredth.
    assert result["steps"] < 12000
    assert result["scalars"]["c"]["min"] == pytest.approx(301, abs=0.01)


@pytest.mark.parametrize("form", ["auto", "false"])
def test_the_outlet_of_a_reactor_is_that_of_danckwerts(advecta, form):
    result = advecta.run_text(REACTOR, f"scalars.c.divergence_free={form}")["scalars"]["c"]
    exact = 12 * np.exp(0.5) / (16 * np.exp(1.5) - 4 * np.exp(-1.5))
    assert [result["outlet.x+"], -result["flux.x+"] / 0.02] == pytest.approx([exact] * 2, rel=2e-3)


@pytest.mark.parametrize("velocity", ["[0, 0]", "[1, 0]", "[6 * y * (1 - y), 0]"])
@pytest.mark.parametrize(
    "condition", ["outflow", "{value: y}", "{flux: -0.2}", "{transfer: {rate: 3, ambient: 0.1}}"]
)
def test_the_long_step_gives_the_steady_state_of_a_short_one(advecta, folder, velocity, condition):
    faces = f"{{x-: {{value: 1 + y}}, x+: {condition}, y-: no_flux, y+: {{flux: 0.5}}}}"
    settings = ["domain={cells: [32, 32], spacing: 1/32}", "time.until_steady=1e-4"]
    settings += [f"scalars.c.velocity={velocity}", f"scalars.c.boundaries={faces}"]
    settings += ["time.method=plain"]
    assert advecta.run_text(REACTOR, *settings)["time_step"] > 3e-4
    long = field(folder / "a.out", "c")
    advecta.run_text(REACTOR, *settings, "time.step=5e-5")
    short = field(folder / "a.out", "c")
    assert np.linalg.norm(long - short) < 5e-3 * np.linalg.norm(short)


@pytest.mark.parametrize("rows", ["output.every=1000", "output={history_every: 1}", "output={}"])
def test_a_permeability_is_withheld_until_it_has_settled(advecta, rows):
    early = advecta.run_text(SLIT, rows)
    assert "permeability" not in early["flow"]
    assert "permeability is withheld, because it still changed" in early["warnings"][-1]


def test_a_permeability_that_has_settled_needs_no_history(advecta):
    late = advecta.run_text(SLIT, "output={}", "flow.viscosity=0.2")
    assert late["flow"]["permeability"] == pytest.approx(60**3 / 12 / 62, rel=2e-3)
    assert late["warnings"] == []


def test_a_blocked_pore_is_named_before_the_run_and_lets_nothing_through(advecta):
    result = advecta.run_text(PORE)
    assert (
        "no path through the fluid joins the faces x- and x+" in advecta("check", "a.yaml").stderr
    )
    assert result["connected_porosity"] == result["scalars"]["c"]["effective_diffusivity"] == 0
    assert "tortuosity" not in result["scalars"]["c"]
    for drive in ["force: [1e-6, 0, 0]", "boundaries: {x-: {pressure: 1e-4}, x+: {pressure: 0}}"]:
        flow = f"flow={{viscosity: 0.1, {drive}}}"
        result = advecta.run_text(PORE, "scalars=", "time={steps: 9}", flow)
        assert result["flow"]["permeability"] == 0


def test_the_connected_porosity_leaves_out_pockets_and_dead_ends_at_one_face(advecta):
    solid = "geometry.formula=y > 2 && (y < 4 || y > 6 || x > 5 && x < 7 || x > 20)"
    result = advecta.run_text(PORE, solid, "time={steps: 1}", "scalars.c.diffusivity=0.1")
    assert result["porosity"] == pytest.approx((2 + 2 * 18 / 24) / 12)
    assert result["connected_porosity"] == pytest.approx(2 / 12)
