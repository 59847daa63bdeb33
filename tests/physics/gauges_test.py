"""Pressures, stresses, torques, planes, averages and residence times."""

import math

import numpy as np
import pytest
from support.faults import fault
from support.images import field

# Poiseuille's flow: the pressure falls by 12 μ U / H² = 1.2 for each unit of length.
CHANNEL = """
domain: {cells: [32, 16], spacing: 6.25e-5}
time: {until_steady: 1e-5}
precision: float64
flow:
  viscosity: 1e-6
  initial: {density: 1000}
  boundaries: {x-: {rate: 1e-7}, x+: {pressure: 0}, y-: wall, y+: wall}
output:
  fields: [pressure, wall_shear_stress]
  probes: {wall: [5e-4, 0]}
  planes: {middle: {at: [1e-3, 5e-4], normal: [2, 1]}}
"""

# A pipe of radius 8 along (1, 1, 1), with its periodic images.
SLANTED_PIPE = """
domain: {cells: [30, 30, 30], spacing: 1}
geometry:
  formula: >
    (mod(x - z + 15, 30) - 15)^2 + (mod(y - z + 15, 30) - 15)^2
    - (mod(x - z + 15, 30) - 15) * (mod(y - z + 15, 30) - 15) > 1.5 * 64
time: {until_steady: 1e-3}
flow: {viscosity: 0.1, force: [1e-6, 1e-6, 1e-6]}
output: {fields: [wall_shear_stress]}
"""

TURNING = """
domain: {cells: [60, 60], spacing: 0.5, origin: [-12, -17]}
geometry: {formula: (x - 3)^2 + (y + 2)^2 < 25}
constants: {a: -1e-3 * 25 / 96, b: 1e-3 * 25 * 121 / 96}
time: {until_steady: 1e-4}
flow:
  viscosity: 0.1
  torque_about: [3, -2]
  boundaries:
    solid: &exact
      velocity:
        - -(a + b / ((x - 3)^2 + (y + 2)^2)) * (y + 2)
        - (a + b / ((x - 3)^2 + (y + 2)^2)) * (x - 3)
    x-: *exact
    x+: *exact
    y-: *exact
    y+: *exact
"""

STREAM = """
domain: {cells: [100, 4], spacing: 0.01}
time: {end: 3}
scalars:
  c:
    diffusivity: 0.02
    velocity: [1, 0]
    boundaries: {x-: {flux: 1}, x+: outflow, y-: no_flux, y+: no_flux}
"""

SWINGING = """
domain: {cells: [6, 6], spacing: 1}
time: {end: 12, step: 0.01}
flow: {viscosity: 1, force: [0.2 * pi * cos(pi * t), 0]}
scalars: {c: {diffusivity: 1, initial: 300, source: 2 * pi * cos(pi * t)}}
output: {averages: {from: 4}}
checkpoint: {every: 100000}
"""


def test_the_pressures_and_the_stress_of_a_channel(advecta, folder):
    flow = advecta.run_text(CHANNEL)["flow"]
    assert flow["pressure.x-"] == pytest.approx(1.2 * 2e-3, rel=0.01)
    assert flow["pressure.x+"] == pytest.approx(0, abs=1e-5)
    assert flow["probe.wall.pressure"] == pytest.approx(1.2 * 1.5e-3, rel=0.01)
    assert flow["probe.wall.velocity_x"] == pytest.approx(0, abs=5e-7)
    assert flow["plane.middle.pressure"] == pytest.approx(1.2 * 1e-3, rel=0.01)
    assert flow["plane.middle.flux"] == pytest.approx(1e-4, rel=1e-3)
    x = (np.arange(32) + 0.5) * 6.25e-5
    assert field(folder / "a.out", "pressure")[0, 8] == pytest.approx(1.2 * (2e-3 - x), abs=3e-5)
    stress = field(folder / "a.out", "wall_shear_stress")[0, :, 16]
    assert stress == pytest.approx([6e-4] + [0] * 14 + [6e-4], rel=0.01)


def test_probes_on_a_cylinder_give_the_pressure_difference_of_schaefer_and_turek(advecta):
    flow = advecta.run_text(fault("cylinder-lift-and-wall-probe"))["flow"]
    difference = flow["probe.front.pressure"] - flow["probe.back.pressure"]
    assert difference == pytest.approx(0.11752, rel=0.01)


def test_the_wall_shear_stress_of_a_slanted_pipe(advecta, folder):
    advecta.run_text(SLANTED_PIPE)
    stress = field(folder / "a.out", "wall_shear_stress")
    assert (stress > 0).sum() > 2000
    assert stress[stress > 0] == pytest.approx(math.sqrt(3) * 1e-6 * 8 / 2, rel=0.03)


@pytest.mark.parametrize("storage", ["dense", "sparse"])
def test_the_torque_on_a_turning_cylinder(advecta, folder, storage):
    """In Couette's flow with the speed a r + b / r, it is −4π μ b."""
    (folder / "a.yaml").write_text(TURNING)
    flow = advecta.json("run", "a.yaml", env={"ADVECTA_STORAGE": storage})["flow"]
    assert flow["torque_z"] == pytest.approx(-4 * math.pi * 0.1 * 1e-3 * 25 * 121 / 96, rel=0.02)


def test_a_force_has_its_moment_about_the_origin(advecta):
    centred = "geometry.formula=(x - 10)^2 + (y - 6)^2 < 9"
    case = "domain: {cells: [20, 12]}\ntime: {steps: 50}\nflow: {viscosity: 0.1, force: [1e-5, 0]}"
    flow = advecta.run_text(case, centred, "precision=float64")["flow"]
    assert flow["torque_z"] == pytest.approx(-6 * flow["force_x"], rel=1e-9)


def test_a_plane_and_an_outflow_give_the_variation_of_two_streams(advecta):
    streams = ["scalars.c.diffusivity=1e-9", "scalars.c.boundaries.x-={value: 2 * (y > 0.01)}"]
    plane = "output.planes={p: {at: [0.5, 0.02], normal: [1, 0.7]}}"
    c = advecta.run_text(STREAM, *streams, plane, "time={until_steady: 1e-4}")["scalars"]["c"]
    assert (c["plane.p.flux"], c["plane.p.mean"]) == pytest.approx((0.06, 1.5), rel=1e-3)
    assert [c["plane.p.variation"], c["variation.x+"]] == pytest.approx([3**-0.5] * 2, rel=1e-3)


def test_a_plane_counts_what_diffuses_across_it(advecta):
    ends = "scalars.c={diffusivity: 3, boundaries: {x-: {value: 302}, x+: {value: 300}}}"
    plane = "output.planes={p: {at: [0.3, 0.02], normal: [-1, 0]}}"
    c = advecta.run_text(STREAM, ends, plane, "time={until_steady: 1e-6}")["scalars"]["c"]
    assert (c["plane.p.flux"], c["plane.p.mean"]) == pytest.approx((-0.24, 301.4), rel=1e-4)


def test_the_residence_times_of_a_closed_vessel(advecta):
    """Their variance is 2/Pe − 2 (1 − e^−Pe)/Pe² (van der Laan, 1958)."""
    summary = advecta.run_text(STREAM)
    assert summary["scalars"]["c"]["residence_mean.x+"] == pytest.approx(1, rel=5e-3)
    assert summary["scalars"]["c"]["residence_variance.x+"] == pytest.approx(0.0392, rel=0.04)
    assert "notes" not in summary
    assert (
        "tail of its curve at x+ is cut off" in advecta.run_text(STREAM, "time.end=1.2")["notes"][0]
    )


@pytest.mark.parametrize("stop", [None, 4, 7.3])
def test_the_averages_of_a_sine(advecta, folder, stop):
    advecta.run_text(SWINGING, *([f"time.end={stop}"] if stop else []))
    if stop:
        advecta("run", "a.yaml", "--restart")
    wanted = {"c_mean": 300, "c_rms": 2 / math.sqrt(2)}
    wanted |= {"velocity_mean": 0, "velocity_rms": 0.2 / math.sqrt(2)}
    for name, value in wanted.items():
        assert field(folder / "a.out", name).flat[0] == pytest.approx(value, abs=1e-3), name


def test_averages_follow_implicit_steps(advecta, folder):
    case = "domain: {cells: [8, 8], spacing: 1e-3}\ntime: {end: 1}\noutput: {averages: {from: 0.5}}"
    summary = advecta.run_text(case, "scalars.c={diffusivity: 1, source: 1}")
    assert summary["method"] == {"c": "implicit"}
    assert field(folder / "a.out", "c_mean") == pytest.approx(0.75, rel=1e-3)
    assert field(folder / "a.out", "c_rms") == pytest.approx(0.5 / math.sqrt(12), rel=0.01)


def test_back_ends_and_ranks_measure_alike(advecta, emulated, folder):
    run = ["run", "coupled.yaml", "--overwrite", "--set", "precision=float64"]
    for setting in (
        "planes={p: {at: [12, 4, 5], normal: [1, 0.3, -2]}}",
        "probes.wall=[8, 4, 8]",
        "averages={from: 11}",
        "fields=[heat, velocity, pressure, wall_shear_stress]",
    ):
        run += ["--set", f"output.{setting}"]
    names = ["heat_mean", "velocity_rms", "pressure_mean", "wall_shear_stress"]
    wanted = advecta.json(*run, "--backend=reference", "--output=wanted")
    ways = [(advecta, "dense"), (emulated, "sparse")]
    if advecta.json("info")["build"]["mpi"]:
        ways += [(advecta.on_ranks(3), "sparse"), (emulated.on_ranks(2), "dense")]
    for program, storage in ways:
        found = program.json(*run, env={"ADVECTA_STORAGE": storage})
        assert found["flow"] == pytest.approx(wanted["flow"], rel=1e-8, abs=1e-11)
        heat = wanted["scalars"]["heat"]
        assert found["scalars"]["heat"] == pytest.approx(heat, rel=1e-8, abs=1e-11)
        for name in names:
            assert field(folder / "coupled.out", name) == pytest.approx(
                field(folder / "wanted", name), abs=1e-11
            )


def test_a_face_that_no_fluid_touches_has_no_pressure(advecta):
    flow = advecta.run_text("""
domain: {cells: [8, 8]}
geometry: {formula: y < 2}
time: {steps: 2}
flow: {viscosity: 0.1, boundaries: {y-: wall, y+: wall}}
""")["flow"]
    assert "pressure.y+" in flow and "pressure.y-" not in flow
