"""Faults that lay where two features meet."""

import json

import numpy as np
import pytest
from support.images import box, field, write_stl
from support.meshes import tube
from support.results import history

TIDE = """
domain: {cells: [50, 10], spacing: 4e-4}
time: {end: 1}
flow:
  viscosity: 3.3e-6
  boundaries: {x-: {velocity: ["0.03 * sin(2 * pi * t)", 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  c:
    diffusivity: 1e-9
    velocity: flow
    boundaries: {x-: {value: 0}, x+: outflow, y-: no_flux, y+: no_flux}
"""

EBB = """
domain: {cells: [32, 4]}
precision: float64
time: {steps: 100, step: 1}
scalars:
  c: {diffusivity: 1e-4, velocity: [-0.05, 0], boundaries: {x-: outflow, x+: {backflow: 3}}}
"""

SQUARE = """
time: {until_steady: 1e-7}
precision: float64
scalars:
  T:
    diffusivity: 1
    boundaries: {x-: {value: sin(pi * y)}, x+: no_flux, y-: {value: 0}, y+: {value: 0}}
"""

DUCT = """
domain: {cells: [24, 8, 8], spacing: 1}
time: {until_steady: 1e-4}
geometry: {file: a.stl}
scalars:
  c:
    diffusivity: 1
    boundaries: {x-: {value: 1}, x+: {value: 0}, y-: no_flux, y+: no_flux, z-: no_flux, z+: no_flux}
"""


def test_nothing_is_older_than_the_run_where_fluid_comes_back(advecta, folder):
    step = advecta.run_text(TIDE, "scalars.c.source=1")["time_step"]
    rows = history(folder / "a.out")
    assert np.all(rows["c.max"] <= rows["time"] + step)
    assert rows["c.max"][-1] > 0.99
    assert rows["c.min"].min() >= -1e-6


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
def test_returning_fluid_carries_the_given_value(emulated, folder, backend):
    (folder / "a.yaml").write_text(EBB)
    c = emulated.json("run", "a.yaml", "--backend", backend)["scalars"]["c"]
    assert c["flux.x+"] == pytest.approx(3 * 0.05 * 4, rel=2e-3)
    assert c["max"] <= 3 + 1e-9


def test_returning_fluid_needs_the_link_form(advecta, folder):
    (folder / "a.yaml").write_text(EBB)
    error = advecta("run", "a.yaml", "--set", "scalars.c.scheme=bgk", code=2).stderr
    assert "'backflow' needs bounds" in error


def test_a_longer_run_of_a_tide_solves_the_same_problem(advecta, folder):
    settings = ['velocity=["0.05 * cos(2 * pi * t / 400)", 0]', "initial=x < 8", "diffusivity=0.02"]
    settings += ["boundaries={x-: {flux: 0}, x+: outflow}", "divergence_free=true"]
    options = [f"scalars.c.{setting}" for setting in settings] + ["output.every=50"]
    advecta.run_text(EBB, *options)
    short = field(folder / "a.out", "c", 1)
    summary = advecta.run_text(EBB, *options, "time.steps=400")
    assert summary["scalars"]["c"]["velocity_change"] == 0
    assert field(folder / "a.out", "c", 1) == pytest.approx(short, abs=1e-12)


def test_the_order_of_the_axes_does_not_matter_at_a_held_value(advecta):
    totals = []
    for axis, cells, diffusivity in (("x", [10, 4], [0.1, 0.001]), ("y", [4, 10], [0.001, 0.1])):
        walls = {f"{axis}-": {"value": 1}, f"{axis}+": {"value": 0}}
        scalar = {"diffusivity": diffusivity, "lattice": "D2Q9", "boundaries": walls}
        case = {"domain": {"cells": cells}, "time": {"end": 20}, "scalars": {"c": scalar}}
        summary = advecta.run_text(json.dumps(case | {"precision": "float64"}))
        totals.append(summary["scalars"]["c"]["total"])
    assert totals[0] == pytest.approx(totals[1], rel=1e-12)


def test_the_written_case_is_the_same_at_a_threshold(advecta):
    given = advecta.run_text("""
domain: {cells: [24, 24]}
precision: float64
geometry: {formula: (x - 12)^2 + (y - 12)^2 > 9.3^2}
time: {end: 100}
scalars:
  c: {diffusivity: 0.1, lattice: D2Q5, boundaries: {solid: {value: 1}}}
""")
    written = advecta.json("run", "a.out/case.yaml", "--output", "again")
    assert written["scalars"]["c"]["total"] == pytest.approx(given["scalars"]["c"]["total"], 1e-12)


@pytest.mark.parametrize("lattice", ["D2Q5", "D2Q9", "D3Q15", "D3Q19"])
def test_the_flux_of_a_face_is_of_second_order_up_to_its_edges(advecta, lattice):
    errors = []
    for n in (12, 24):
        cells = [n, n, 1][: int(lattice[1])]
        domain = f"domain={{cells: {cells}, spacing: {1 / n}}}"
        flux = advecta.run_text(SQUARE, domain, f"scalars.T.lattice={lattice}")["scalars"]["T"]
        errors.append(abs(flux["flux.x-"] * n ** (len(cells) - 2) / (2 * np.tanh(np.pi)) - 1))
    assert errors[1] < min(errors[0] / 3.3, 3e-3)


@pytest.mark.parametrize("slant", [0, 0.4])
def test_a_wall_thinner_than_a_cell_lets_nothing_through(advecta, folder, slant):
    plate = box([11.8, -1, -1], [12.2, 9, 9])
    plate[..., 0] += slant * (plate[..., 1] - plate[..., 2] / 2)
    write_stl(folder / "a.stl", plate, False)
    summary = advecta.run_text(DUCT)
    assert summary["scalars"]["c"]["relative_diffusivity"] == 0
    assert "is thinner than a cell" in summary["warnings"][0]


def test_a_body_that_a_link_only_grazes_keeps_its_cells(advecta, folder):
    rod = tube([0, 1, 0], 2.6, 10) + np.array([12, -1, 4.06])
    write_stl(folder / "a.stl", rod, False)
    assert advecta.run_text(DUCT)["warnings"] == []
    z, _, x = np.indices((8, 8, 24)) + 0.5
    assert np.array_equal(field(folder / "a.out", "solid"), np.hypot(x - 12, z - 4.06) < 2.6)


def test_a_part_that_leaves_no_trace_is_named(advecta, folder):
    parts = [box([3, 3, 3], [5, 5, 5]), box([17.6, 2.6, 5.6], [18.4, 3.4, 6.4])]
    write_stl(folder / "a.stl", np.concatenate(parts), False)
    (warning,) = advecta.run_text(DUCT)["warnings"]
    assert "a part of the mesh near (17.6, 2.6, 5.6) is too small" in warning


def test_a_restart_shortens_its_step_as_the_whole_run_does(advecta):
    case = """
domain: {cells: [40, 24], spacing: 1e-4}
geometry: {formula: "sin(x * 3100 + 1) * cos(y * 2618 + 0.3) > 0.3"}
time: {steps: 400}
flow:
  viscosity: 1e-6
  boundaries: {x-: {velocity: [1e-3, 0]}, x+: {pressure: 0}}
checkpoint: {every: 1000}
"""
    whole = advecta.run_text(case)
    assert "started again with a shorter step" in whole["warnings"][0]
    again = advecta.json("run", "a.yaml", "--restart")
    assert again["warnings"] == whole["warnings"]

    assert advecta.run_text(case, "time.steps=2")["time_step"] > whole["time_step"]
    summary = advecta.json("run", "a.yaml", "--restart")
    assert summary["time_step"] < 1.3 * whole["time_step"]
    assert "started again with a shorter step" in summary["warnings"][0]
