"""Transport with the default settings, against exact and spectral solutions."""

import numpy as np
import pytest
import yaml
from scipy.special import erf
from support.images import field, write_image

CLOSED = {"x-": "no_flux", "x+": "no_flux", "y-": "no_flux", "y+": "no_flux"}


def write_case(folder, dye, cells=(32, 32), steps=100, **more):
    case = {"domain": {"cells": list(cells)}, "time": {"steps": steps}, "scalars": {"dye": dye}}
    (folder / "a.yaml").write_text(yaml.safe_dump(case | more))
    return "a.yaml"


@pytest.mark.parametrize(("diffusivity", "limit"), [(1e-4, 0.10), (1e-3, 0.03)])
def test_a_square_keeps_its_shape_and_its_range(advecta, folder, diffusivity, limit):
    dye = {
        "diffusivity": diffusivity,
        "velocity": [0.08, 0.04],
        "initial": "abs(x - 50) < 15 && abs(y - 50) < 15",
    }
    case = write_case(folder, dye, (100, 100), 2500, output={"history_every": 10})
    result = advecta.json("run", case)["scalars"]["dye"]
    # It has gone round the box twice along x, and once along y.
    x = np.arange(100) + 0.5
    width = np.sqrt(4 * diffusivity * 2500)
    edge = (erf((x - 35) / width) - erf((x - 65) / width)) / 2
    exact = np.outer(edge, edge)
    error = np.abs(field(folder / "a.out", "dye")[0] - exact).sum() / exact.sum()
    print(f"L1 error {error:.4f}")
    assert error < limit
    assert result["overshoot"] < 1e-6
    assert result["total"] == pytest.approx(900, rel=1e-6)


@pytest.mark.parametrize("diffusivity", [1e-4, 1e-2])
@pytest.mark.parametrize("width", [1, 2, 4, 8])
def test_a_smooth_plateau_leaves_its_range_by_a_thousandth_at_most(
    advecta, folder, width, diffusivity
):
    plateau = f"tanh(20 / {width} * sin(pi*x/64)) * tanh(20 / {width} * sin(pi*y/64))"
    dye = {"diffusivity": diffusivity, "velocity": [0.1, 0.03], "initial": plateau}
    case = write_case(folder, dye, (128, 128), 1000, output={"history_every": 5})
    assert advecta.json("run", case)["scalars"]["dye"]["overshoot"] < 1e-3


def spectral_solution(start, u, v, diffusivity, steps):
    """By the classical Runge-Kutta method, on a periodic square."""
    kx, ky = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(len(start))] * 2)

    def change(modes):
        c = np.fft.ifft2(modes).real
        carried = kx * np.fft.fft2(u * c) + ky * np.fft.fft2(v * c)
        return -1j * carried - diffusivity * (kx**2 + ky**2) * modes

    modes = np.fft.fft2(start)
    for _ in range(steps):
        a = change(modes)
        b = change(modes + a / 2)
        c = change(modes + b / 2)
        modes = modes + (a + 2 * b + 2 * c + change(modes + c)) / 6
    return np.fft.ifft2(modes).real


@pytest.mark.parametrize(
    ("stream", "swirl", "steps", "plain_error"),
    [((0.06, 0.03), 0.03, 600, 3.44e-3), ((0, 0), 0.08, 300, 1.45e-3)],
)
def test_a_dot_in_a_smooth_stream(advecta, folder, stream, swirl, steps, plain_error):
    """`plain_error` is that of the tuned plain form, which has no bounds."""
    dye = {
        "diffusivity": 0.008,
        "velocity": [
            f"{stream[0]} + {swirl} * sin(pi*x/32) * cos(pi*y/32)",
            f"{stream[1]} - {swirl} * cos(pi*x/32) * sin(pi*y/32)",
        ],
        "initial": {"gaussian": {"center": [20, 24], "radius": 6}},
    }
    case = write_case(folder, dye, (64, 64), steps, output={"history_every": 10})
    result = advecta.json("run", case)["scalars"]["dye"]
    x, y = np.meshgrid(*[(np.arange(64) + 0.5) * np.pi / 32] * 2)
    u = stream[0] + swirl * np.sin(x) * np.cos(y)
    v = stream[1] - swirl * np.cos(x) * np.sin(y)
    exact = spectral_solution(field(folder / "a.out", "dye", 0)[0], u, v, 0.008, steps)
    error = np.linalg.norm(field(folder / "a.out", "dye")[0] - exact) / np.linalg.norm(exact)
    print(f"L2 error {error:.2e}")
    assert error < 1.3 * plain_error
    assert result["min"] > -1e-3
    assert result["velocity_change"] < 1e-8


def test_water_at_300_kelvin_stays_at_300(advecta, folder):
    (folder / "a.yaml").write_text("""
domain: {cells: [96, 32], spacing: 1e-3}
time: {end: 30}
flow:
  viscosity: 5e-6
  boundaries: {x-: {velocity: [0.01, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  T: &heat
    diffusivity: 2e-6
    velocity: flow
    initial: 300
    boundaries: {x-: {value: 300}, x+: outflow, y-: no_flux, y+: no_flux}
  bare: *heat""")
    # With a decay there is no background, so the kernel has to carry the 300 itself.
    bare = ["--set", "scalars.bare.decay=1e-30", "--set", "scalars.bare.bounds=none"]
    summary = advecta.json("run", "a.yaml", *bare)
    assert [summary["scalars"]["bare"][end] for end in ("min", "max")] == pytest.approx(
        [300] * 2, rel=1e-5
    )
    heat = summary["scalars"]["T"]
    assert (heat["min"], heat["max"], heat["outlet.x+"]) == (300, 300, 300)
    assert heat["flux.x-"] == pytest.approx(300 * 0.01 * 0.032, rel=1e-4)


def test_a_cavity_heated_in_kelvin_has_the_same_nusselt_number(advecta):
    advecta("init", "a", "--example", "heated-cavity")
    kelvin = [
        "flow.buoyancy.reference=300.5",
        "scalars.heat.initial=301 - x",
        "scalars.heat.boundaries.x-={value: 301}",
        "scalars.heat.boundaries.x+={value: 300}",
    ]
    cold = advecta.json("run", "a.yaml")["scalars"]["heat"]
    settings = [word for setting in kelvin for word in ("--set", setting)]
    warm = advecta.json("run", "a.yaml", "--overwrite", *settings)["scalars"]["heat"]
    assert warm["flux.x-"] == pytest.approx(2.238, rel=0.01)  # de Vahl Davis (1983)
    assert warm["flux.x-"] == pytest.approx(cold["flux.x-"], rel=1e-5)
    assert warm["max"] - 300 == pytest.approx(cold["max"], abs=1e-5)


def test_weak_heating_at_300_kelvin_is_not_lost(advecta, folder):
    dye = {"diffusivity": 1.4e-7, "initial": 300, "source": 1e-5, "boundaries": CLOSED}
    case = write_case(folder, dye, domain={"cells": [32, 8], "spacing": 1e-3}, time={"end": 20000})
    advecta("run", case)
    np.testing.assert_allclose(field(folder / "a.out", "dye") - 300, 0.2, rtol=1e-3)


def test_a_file_that_is_far_from_free_of_divergence_is_mended_with_a_warning(advecta, folder):
    velocity = np.random.default_rng(1).normal(0, 0.02, (1, 32, 32, 3))
    write_image(folder / "u.vti", {"u": velocity}, origin=(0.5, 0.5, 0))
    dye = {"diffusivity": 0.01, "velocity": {"file": "u.vti"}, "boundaries": CLOSED}
    case = write_case(folder, dye | {"initial": "x < 16"}, time={"end": 500})
    result = advecta("run", case)
    assert "its velocity had to change by" in result.stderr
    summary = advecta.json("run", case, "--overwrite")["scalars"]["dye"]
    # The part of white noise that is a gradient, once it has been averaged onto the sides.
    sx, sy = np.meshgrid(*[np.sin((np.arange(32) + 0.5) * np.pi / 64) ** 2] * 2)
    share = np.mean((sx * (1 - sx) + sy * (1 - sy)) / (sx + sy))
    assert summary["velocity_change"] == pytest.approx(np.sqrt(share), abs=0.05)
    assert summary["overshoot"] < 1e-6
    as_it_is = ["--set", "scalars.dye.divergence_free=false", "--overwrite"]
    assert advecta.json("run", case, *as_it_is)["scalars"]["dye"]["max"] > 1.5


@pytest.mark.parametrize(
    ("velocity", "more", "reason"),
    [
        ([0, -0.01], {}, "crosses the closed face y"),
        ([0, "-0.01 * sin(pi*y/32)"], {}, "has a divergence"),
        ([0, "y > 8 && y < 24 ? -0.01 : 0"], {}, "has a jump"),
        (
            [0, "y < 31 ? -0.01 * (y > 1) : 0"],
            {"geometry": {"formula": "y < 4 || y > 28"}},
            "solid",
        ),
    ],
)
def test_a_formula_may_compress_on_purpose(advecta, folder, velocity, more, reason):
    dye = {"diffusivity": 0.1, "velocity": velocity, "initial": 1, "boundaries": CLOSED}
    case = write_case(folder, dye, steps=3000, **more)
    said = advecta("check", case).stdout
    assert "the velocity compresses the scalar" in said
    assert reason in said
    assert advecta.json("run", case)["scalars"]["dye"]["max"] > 1.5
    forced = ["--set", "scalars.dye.divergence_free=true", "--overwrite"]
    result = advecta.json("run", case, *forced)["scalars"]["dye"]
    assert result["max"] == 1
    assert result["velocity_change"] == pytest.approx(1)
    refusal = advecta("check", case, "--set", "scalars.dye.bounds=[0, 1]", code=2).stderr
    assert "bounds: they cannot be kept" in refusal


def test_a_rotation_in_a_round_vessel_has_only_an_error_of_sampling(advecta, folder):
    dye = {"diffusivity": 1e-3, "velocity": ["(16 - y) / 150", "(x - 16) / 150"], "initial": "x<16"}
    case = write_case(folder, dye, steps=1000, geometry={"formula": "(x-16)^2 + (y-16)^2 > 225"})
    planned = advecta.json("check", case)["scalars"]["dye"]
    assert (planned["form"], planned["bounds"], planned["compresses"]) == ("links", [0, 1], False)
    assert 0 < planned["velocity_change"] < 0.15
    assert advecta.json("run", case)["scalars"]["dye"]["overshoot"] < 1e-6


def test_a_named_scheme_has_bounds_only_if_asked(advecta, folder):
    dye = {"diffusivity": 1e-4, "velocity": [0.08, 0.04], "initial": "x < 16", "scheme": "bgk"}
    case = write_case(folder, dye)
    assert advecta.json("run", case)["scalars"]["dye"]["max"] > 1.1
    for bounds, top in [("auto", 1), ("[-0.05, 1.05]", 1.05)]:
        asked = ["--set", f"scalars.dye.bounds={bounds}", "--overwrite"]
        assert top - 0.05 < advecta.json("run", case, *asked)["scalars"]["dye"]["max"] < top + 1e-6


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("bounds=[1, 0]", "the lowest value comes first"),
        ("bounds=1", "expected auto, none, or the lowest and the highest value"),
        ("bounds=[0, 0.5]", "run from 0 to 1, which is outside them"),
        ("divergence_free=perhaps", "divergence_free"),
    ],
)
def test_bad_bounds_are_refused(advecta, folder, setting, message):
    case = write_case(folder, {"diffusivity": 0.01, "initial": "x < 16"})
    assert message in advecta("check", case, "--set", f"scalars.dye.{setting}", code=2).stderr


def test_a_scalar_in_a_flow_takes_the_lattice_of_the_flow(advecta, folder):
    dye = {"diffusivity": 0.01, "velocity": "flow", "lattice": "D2Q5", "initial": "x < 16"}
    case = write_case(folder, dye, flow={"viscosity": 0.05, "force": [1e-4, 0]})
    planned = advecta.json("check", case)
    assert planned["scalars"]["dye"]["lattice"] == "D2Q9"
    assert "runs on the flow's lattice" in planned["warnings"][0]
    kept = advecta.json("check", case, "--set", "scalars.dye.divergence_free=false")
    assert kept["scalars"]["dye"]["lattice"] == "D2Q5"


def test_a_fast_throat_among_slow_pores_is_run_without_diagonals(advecta, folder):
    (folder / "a.yaml").write_text("""
domain: {cells: [24, 10, 10], spacing: 1}
time: {steps: 30}
geometry: {formula: abs(x - 12) < 2 && (y - 5)^2 + (z - 5)^2 > 1}
scalars:
  dye: {diffusivity: 1e-3, velocity: ["abs(x - 12) < 2 ? 25 : 1", 0, 0], divergence_free: true,
        boundaries: {x-: {value: 1}, x+: outflow}}
checkpoint: {every: 99}""")
    assert advecta.json("check", "a.yaml")["scalars"]["dye"]["lattice"] == "D3Q7"
    named = advecta.json("check", "a.yaml", "--set", "scalars.dye.lattice=D3Q19")
    assert named["scalars"]["dye"]["lattice"] == "D3Q19"
    straight = advecta.json("run", "a.yaml", "--output", "straight")
    advecta("run", "a.yaml", "--set", "time.steps=11")
    assert advecta.json("run", "a.yaml", "--restart")["scalars"] == straight["scalars"]
