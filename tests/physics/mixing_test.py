"""Mixing at high Péclet numbers, and the share of it that a run calls real."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field

SIDE = 48
erf = np.vectorize(math.erf)


def warns(summary):
    return any("mixing is overstated" in warning for warning in summary["warnings"])


def two_streams(advecta, degrees, peclet, time):
    """They meet on a line through (0, 8). Returns the amount that is mixed, over the exact one."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    inlet = {"value": "y > 8"}
    sides = {"y-": inlet, "y+": "outflow"} if degrees else {"y-": "no_flux", "y+": "no_flux"}
    c = {"diffusivity": 1 / peclet, "velocity": [cos, sin]}
    c["boundaries"] = {"x-": inlet, "x+": "outflow"} | sides
    advecta.write_json(
        "a.json",
        {"domain": {"cells": [SIDE, SIDE], "spacing": 1}, "time": time, "scalars": {"c": c}},
    )
    summary = advecta.json("run", "a.json", "--overwrite")
    column = field(advecta.folder / "a.out", "c")[0, :, 30]
    across = (np.arange(SIDE) + 0.5 - 8) * cos - 30.5 * sin
    along = np.maximum((np.arange(SIDE) + 0.5 - 8) * sin + 30.5 * cos, 1e-9)
    exact = (1 + erf(across / np.sqrt(4 * along / peclet))) / 2
    return summary, (column * (1 - column)).sum() / (exact * (1 - exact)).sum()


def wall_flux(advecta, peclet):
    """Into a shear flow with the speed y. Returns the flux over that of Lévêque."""
    ends = {"x-": {"flux": 0}, "x+": "outflow", "y-": {"value": 1}, "y+": "no_flux"}
    c = {"diffusivity": 1 / peclet, "velocity": ["y", 0], "boundaries": ends}
    case = {"domain": {"cells": [200, 24], "spacing": 1}, "time": {"until_steady": 1e-3}}
    advecta.write_json("a.json", case | {"scalars": {"c": c}})
    summary = advecta.json("run", "a.json", "--overwrite")
    return summary, summary["scalars"]["c"]["flux.y-"] / (0.8075 * (200 / peclet) ** (2 / 3))


def square(advecta, peclet):
    """It moves obliquely. Returns the c² that it has lost, over what it should lose."""
    c = {
        "diffusivity": 1 / peclet,
        "velocity": [0.8, 0.6],
        "initial": "abs(x - 16) < 6 && abs(y - 16) < 6",
    }
    c["boundaries"] = {"x-": {"value": 0}, "x+": "outflow", "y-": {"value": 0}, "y+": "outflow"}
    case = {"domain": {"cells": [64, 64], "spacing": 1}, "time": {"end": 30}, "scalars": {"c": c}}
    advecta.write_json("a.json", case)
    summary = advecta.json("run", "a.json", "--overwrite")
    x, width = np.linspace(-40, 40, 8001), math.sqrt(120 / peclet)
    kept = (((erf((x + 6) / width) - erf((x - 6) / width)) / 2) ** 2).sum() ** 2 / 1e4
    return summary, (144 - (field(advecta.folder / "a.out", "c") ** 2).sum()) / (144 - kept)


STEADY = {"until_steady": 1e-3}
IN_TIME = {"end": 150}
KNOWN = [
    *(
        (two_streams, degrees, peclet, STEADY)
        for degrees in (0, 30)
        for peclet in (3, 12, 300, 3000)
    ),
    *((two_streams, 45, peclet, IN_TIME) for peclet in (3, 1000)),
    *((wall_flux, peclet) for peclet in (1, 10, 100, 30000)),
    *((square, peclet) for peclet in (2, 10, 300, 3000)),
]


@pytest.mark.parametrize("known", KNOWN, ids=lambda known: f"{known[0].__name__}{known[1:3]}")
def test_the_warning_comes_when_the_mixing_is_wrong_and_not_when_it_is_right(advecta, known):
    summary, ratio = known[0](advecta, *known[1:])
    share = summary["scalars"]["c"]["resolved_share"]
    print(f"{ratio:.3f} times the exact value, with a share of {share:.3f}")
    assert warns(summary) == (share < 0.7)
    if abs(ratio - 1) > 0.15:
        assert summary["warnings"]
    if abs(ratio - 1) < 0.03:
        assert not summary["warnings"]


@pytest.mark.parametrize("time", [STEADY, IN_TIME], ids=["steady", "in time"])
def test_streams_along_the_grid_mix_as_their_diffusivity_says(advecta, time):
    """The amount that is mixed goes with the root of the diffusivity."""
    assert two_streams(advecta, 0, 30, time)[1] ** 2 == pytest.approx(1, abs=0.1)


def test_the_residence_times_of_a_pipe(advecta):
    summary = advecta.run_text(fault("schmidt-pipe"))
    assert summary["scalars"]["c"]["outlet.x+"] == pytest.approx(0.553, abs=0.01)


def test_a_wall_that_dissolves(advecta):
    summary = advecta.run_text(fault("schmidt-wall-flux"), "time={until_steady: 1e-3}")
    assert summary["scalars"]["c"]["flux.y-"] == pytest.approx(9.14e-8, rel=0.05)
    assert not summary["warnings"]


def test_no_warning_advises_diagonals_at_a_high_peclet_number(advecta, folder):
    (folder / "a.yaml").write_text(fault("schmidt-pipe"))
    named = ["--set", "scalars.c.lattice=D3Q7", "--set", "time={steps: 10}"]
    assert advecta.json("check", "a.yaml", *named)["warnings"] == []


@pytest.mark.parametrize("backend", ["reference", "cuda"])
@pytest.mark.parametrize("velocity", ["flow", "[0.03 + sin(y) / 99, 0, 0]"])
def test_the_share_is_the_same_on_every_back_end(emulated, backend, velocity):
    options = ["run", "coupled.yaml", "--overwrite", "--set", "precision=float64"]
    options += [
        "--set",
        f"scalars.heat.velocity={velocity}",
        "--set",
        "scalars.heat.diffusivity=1e-4",
    ]
    options += ["--set", "scalars.heat.divergence_free=true", "--set", "time.steps=18"]
    options += [
        "--set",
        "scalars.heat.initial=x < 5",
        "--set",
        "scalars.heat.boundaries.y+=no_flux",
    ]
    ours, theirs = (
        emulated.json(*options, "--backend", name)["scalars"]["heat"] for name in ("cpu", backend)
    )
    assert 0 < ours["resolved_share"] < 1
    assert theirs["resolved_share"] == pytest.approx(ours["resolved_share"], rel=1e-8)


def test_what_a_source_makes_counts_in_the_share(advecta):
    """The true plume stays a third of a cell wide, which no oblique grid can carry."""
    assert warns(
        advecta.run_text("""
domain: {cells: [40, 40], spacing: 1}
time: {until_steady: 1e-4}
scalars:
  c:
    diffusivity: 1e-3
    velocity: [1, 0.8]
    injections: {at: [4.5, 4.5], rate: 1}
    boundaries: {x-: {value: 0}, x+: outflow, y-: {value: 0}, y+: outflow}
""")
    )
