"""Flows at high Reynolds numbers."""

import numpy as np
import pytest
from support.images import field
from support.results import all_frames, history

WAKE = """
domain: {cells: [120, 40]}
time: {steps: 14000}
geometry: {formula: (x - 95)^2 + (y - 21)^2 < 49}
flow:
  viscosity: 2e-4
  initial: {divergence_free: true}
  boundaries: {x-: {velocity: [0.04, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  dye:
    diffusivity: 1e-4
    velocity: flow
    boundaries: {x-: {value: y > 20}, x+: outflow, y-: no_flux, y+: no_flux}
"""
SHEAR = """
domain: {cells: [4, 32]}
time: {steps: 6000}
precision: float64
flow:
  viscosity: 1e-3
  turbulence: {name: smagorinsky, constant: 1, schmidt: 0.5}
  initial: {velocity: [0.1 * (y / 32 - 0.5), 0]}
  boundaries: {y-: {velocity: [-0.05, 0]}, y+: {velocity: [0.05, 0]}}
scalars:
  c:
    diffusivity: 1e-3
    velocity: flow
    initial: cos(pi * y / 32)
    boundaries: {y-: no_flux, y+: no_flux}
"""
VORTICES = """
domain: {cells: [32, 32], spacing: pi / 16}
time: {end: 2}
flow:
  viscosity: 0.01
  scheme: cumulant
  initial:
    velocity: [sin(x) * cos(y), -cos(x) * sin(y)]
    pressure: (cos(2 * x) + cos(2 * y)) / 4
output: {fields: [velocity, q_criterion]}
"""


@pytest.mark.parametrize("viscosity", [2e-4, 1e-3, 3e-3])
@pytest.mark.parametrize("inlet", ["0.04", "0.04 * sin(t / 1500)"])
def test_an_outlet_survives_vortices_and_backflow(advecta, folder, viscosity, inlet):
    settings = [f"flow.viscosity={viscosity}", f"flow.boundaries.x-.velocity.0={inlet}"]
    result = advecta.run_text(WAKE, *settings)
    assert history(folder / "a.out")["flow.max_speed"].max() < 0.16
    assert result["scalars"]["dye"]["overshoot"] < 1e-6


def test_check_says_that_a_flow_is_under_resolved_and_does_not_call_it_stable(advecta, folder):
    (folder / "a.yaml").write_text(WAKE)
    fast = advecta("check", "a.yaml", "--set", "scalars=")
    assert "under-resolved, at a cell Reynolds number of 200" in fast.stderr
    slow = advecta("check", "a.yaml", "--set", "scalars=", "--set", "flow.viscosity=0.02")
    assert slow.stderr == ""
    assert "stable" not in fast.stdout + slow.stdout


def test_the_cumulant_collision_has_the_viscosity_of_the_case(advecta, folder):
    advecta.run_text(VORTICES)
    first, last = (field(folder / "a.out", "velocity", frame) for frame in [0, -1])
    np.testing.assert_allclose(last, first * np.exp(-2 * 0.01 * 2), atol=6e-3)


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
@pytest.mark.parametrize("turbulence", ["none", "smagorinsky"])
def test_a_fast_flow_restarts_to_the_bit(emulated, folder, backend, turbulence):
    (folder / "a.yaml").write_text(WAKE + "checkpoint: {every: 99}")
    run = ["run", "a.yaml", "--backend", backend, "--set", f"flow.turbulence={turbulence}"]
    emulated(*run, "--set", "time.steps=30", "--output", "straight")
    emulated(*run, "--set", "time.steps=13")
    emulated(*run, "--set", "time.steps=30", "--restart")
    emulated("run", "straight/case.yaml", "--backend", backend, "--output", "again")
    assert "cumulant" in (folder / "a.out/case.yaml").read_text()
    for other in ["a.out", "again"]:
        assert all_frames(folder / other)[30] == all_frames(folder / "straight")[30]


def test_the_q_criterion_is_written_on_request(advecta, folder):
    advecta.run_text(VORTICES, "time.end=0")
    y, x = np.mgrid[0.5:32, 0.5:32] * np.pi / 16
    exact = (np.sin(x) * np.sin(y)) ** 2 - (np.cos(x) * np.cos(y)) ** 2
    np.testing.assert_allclose(field(folder / "a.out", "q_criterion")[0], exact, atol=2e-4)
    advecta.run_text(VORTICES, "time.end=0", "output=")
    assert b"q_criterion" not in (folder / "a.out/fields_00000000.vti").read_bytes()


def test_a_uniform_shear_has_the_eddy_viscosity_and_diffusivity_of_smagorinsky(advecta, folder):
    shear = 0.1 / 32
    advecta.run_text(SHEAR)
    first, last = (field(folder / "a.out", "c", frame)[0, 0, 0] for frame in [0, -1])
    diffusivity = np.log(first / last) / 6000 / (np.pi / 32) ** 2
    assert diffusivity == pytest.approx(1e-3 + shear / 0.5, rel=0.01)

    # The same shear between a moving face and a solid, which feels its stress.
    floor = ["geometry={formula: y < 1}", "domain.cells.1=33", "flow.boundaries.y-=wall"]
    lid = ["flow.boundaries.y+.velocity.0=0.1", "flow.initial.velocity.0=0.1 * (y - 1) / 32"]
    flow = advecta.run_text(SHEAR, *floor, *lid)["flow"]
    assert flow["force_x"] / 4 == pytest.approx((1e-3 + shear) * shear, rel=0.01)


@pytest.mark.parametrize("cells", ["[13, 9]", "[9, 7, 5]"])
@pytest.mark.parametrize("precision", ["float32", "float64"])
def test_turbulence_is_the_same_on_every_back_end(emulated, folder, cells, precision):
    waves = [f"0.05 * sin({i} * x * y + z + x)" for i in range(1, cells.count(",") + 2)]
    (folder / "a.yaml").write_text(f"""
domain: {{cells: {cells}}}
time: {{steps: 21}}
precision: {precision}
geometry: {{formula: (x - 4)^2 + (y - 3)^2 + z^2 < 7}}
flow:
  viscosity: 1e-4
  turbulence: {{name: smagorinsky, constant: 0.4}}
  initial: {{velocity: {waves}}}
scalars: {{c: {{diffusivity: 1e-4, velocity: flow, initial: sin(x + y), bounds: none}}}}""")
    for backend in ["cpu", "cuda"]:
        emulated("compare", "a.yaml", "--backends", f"reference,{backend}")


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("flow.scheme=bgk", "turbulence needs the scheme auto or cumulant"),
        ("flow.scheme={name: cumulant, alpha: -1}", "has no values to set"),
        ("scalars.c.scheme=cumulant", "is for a flow on D2Q9 or D3Q19"),
        ("scalars.c.divergence_free=false", "cannot get the eddy diffusivity"),
    ],
)
def test_what_turbulence_cannot_do_is_refused(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(SHEAR)
    assert words in advecta("check", "a.yaml", "--set", setting, code=2).stderr
