"""Diffusivities and capacities that vary, against exact solutions."""

import math

import numpy as np
import pytest
import tifffile
from support.images import field, write_image
from support.results import history

erf = np.vectorize(math.erf)
LAYERS = """
domain: {cells: [40, 1]}
time: {until_steady: 1e-5}
scalars:
  T: {diffusivity: "x < 20 ? 1 : 0.1", boundaries: {x-: {value: 1}, x+: {value: 0}}}
"""


@pytest.mark.parametrize("second", [0.1, 1e-3, 1e3])
def test_two_layers_conduct_in_series(advecta, second):
    result = advecta.run_text(LAYERS, f"scalars.T.diffusivity='x < 20 ? 1 : {second}'")
    assert result["steady"]
    assert result["scalars"]["T"]["flux.x-"] == pytest.approx(1 / (20 + 20 / second), rel=5e-3)
    assert result["warnings"] == []


def test_a_diffusivity_from_a_file_gives_the_harmonic_mean(advecta, folder):
    values = np.random.default_rng(1).uniform(0.05, 1, 40)
    write_image(folder / "d.vti", {"d": np.tile(values, (1, 2, 1))}, origin=(0.5, 0.5, 0))
    result = advecta.run_text(LAYERS, "domain=", "scalars.T.diffusivity={file: d.vti}")
    expected = 1 / np.mean(1 / values)
    assert result["scalars"]["T"]["effective_diffusivity"] == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(
    ("axis", "expected"), [("x", 1 / np.mean([1 / 2, 1 / 50, 4])), ("y", 52.25 / 3)]
)
def test_the_phases_of_a_scan_conduct_in_series_and_side_by_side(advecta, folder, axis, expected):
    labels = np.tile(np.repeat([0, 7, 200], 4), (4, 8, 1)).astype(np.uint8)
    tifffile.imwrite(folder / "s.tif", labels, photometric="minisblack")
    case = f"""
geometry: {{file: s.tif, spacing: 1e-6}}
time: {{until_steady: 1e-5}}
scalars:
  T:
    diffusivity: {{0: 2, 7: 50, solid: 0.25}}
    boundaries: {{{axis}-: {{value: 301}}, {axis}+: {{value: 300}}}}
"""
    result = advecta.run_text(case)["scalars"]["T"]
    assert result["effective_diffusivity"] == pytest.approx(expected, rel=2e-3)
    assert result["relative_diffusivity"] == pytest.approx(expected / 2, rel=2e-3)


def test_a_phase_with_no_diffusivity_holds_nothing(advecta, folder):
    labels = np.tile(np.repeat([0, 1, 2], 4)[:, None], (2, 1, 8)).astype(np.uint8)
    tifffile.imwrite(folder / "s.tif", labels, photometric="minisblack")
    case = LAYERS + "geometry: {file: s.tif}"
    result = advecta.run_text(case, "domain=", "scalars.T.diffusivity={fluid: 1, 1: 5, 2: 0}")
    assert result["scalars"]["T"]["effective_diffusivity"] == pytest.approx(2, rel=2e-3)
    assert not field(folder / "a.out", "T")[:, 8:].any()


@pytest.mark.parametrize("beside_a_flow", [False, True])
def test_two_half_spaces_meet_at_the_temperature_of_their_effusivities(
    advecta, folder, beside_a_flow
):
    """Water on steel, in SI units. The flow runs along their contact."""
    case = """
domain: {cells: [160, 2], spacing: 1e-4, origin: [-12e-3, 0]}
geometry: {formula: x < 0}
time: {end: 3}
scalars:
  T:
    diffusivity: {fluid: 0.6 / 4.18e6, solid: 15 / 4.18e6}
    capacity: {fluid: 1, solid: 3.8e6 / 4.18e6}
    initial: "x < 0 ? 350 : 300"
    boundaries: {x-: no_flux, x+: no_flux}
"""
    flow = ["flow={viscosity: 1e-6, force: [0, 1e-3], boundaries: {x-: wall, x+: wall}}"]
    advecta.run_text(case, *(flow + ["scalars.T.velocity=flow"] if beside_a_flow else []))
    steel, water = math.sqrt(15 * 3.8e6), math.sqrt(0.6 * 4.18e6)
    contact = (350 * steel + 300 * water) / (steel + water)
    x = -12e-3 + 1e-4 * np.arange(0.5, 160)
    spread = 2 * np.sqrt(3 * np.where(x < 0, 15 / 3.8e6, 0.6 / 4.18e6))
    exact = contact + (np.where(x < 0, 350, 300) - contact) * erf(np.abs(x) / spread)
    assert np.abs(field(folder / "a.out", "T")[0, 0] - exact).max() < 0.01 * 50
    total = history(folder / "a.out")["T.total"]
    assert total[-1] == pytest.approx(total[0], rel=3e-6)


@pytest.mark.parametrize("ratio", [10, 0.1])
def test_a_dilute_sphere_follows_maxwell(advecta, ratio):
    case = f"""
domain: {{cells: [36, 36, 36]}}
geometry: {{formula: (x - 18)^2 + (y - 18)^2 + (z - 18)^2 < 9^2}}
time: {{until_steady: 1e-4}}
scalars:
  T:
    diffusivity: {{fluid: 1, solid: {ratio}}}
    boundaries: {{x-: {{value: 1}}, x+: {{value: 0}}}}
"""
    result = advecta.run_text(case)
    dipoles = (1 - result["porosity"]) * (ratio - 1) / (ratio + 2)
    maxwell = (1 + 2 * dipoles) / (1 - dipoles)
    assert result["scalars"]["T"]["effective_diffusivity"] == pytest.approx(maxwell, rel=0.02)


def test_heat_passes_through_a_pipe_wall_into_the_stream_and_is_accounted_for(advecta):
    case = """
domain: {cells: [60, 24]}
geometry: {formula: abs(y - 12) > 7 + sin(x / 4)}
time: {until_steady: 1e-4}
flow:
  viscosity: 0.1
  boundaries: {x-: {velocity: [0.02, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}
scalars:
  T:
    diffusivity: {fluid: 0.02, solid: 0.1}
    capacity: {fluid: 1, solid: 0.5}
    velocity: flow
    boundaries: {x-: {value: 0}, x+: outflow, y-: {flux: 1e-3}, y+: no_flux}
"""
    heat = advecta.run_text(case)["scalars"]["T"]
    assert heat["flux.y-"] == pytest.approx(0.06, rel=1e-4)
    assert heat["flux.x-"] + heat["flux.x+"] == pytest.approx(-0.06, rel=2e-3)
    assert abs(heat["imbalance"]) < 2e-3


def test_a_capacity_retards_a_puff(advecta, folder):
    case = """
domain: {cells: [120, 1]}
time: {end: 150}
scalars:
  c: {diffusivity: 0.1, capacity: 3, velocity: [1, 0], initial: exp(-((x - 30) / 5)^2)}
"""
    total = advecta.run_text(case)["scalars"]["c"]["total"]
    square = 25 + 4 * 0.1 / 3 * 150
    exact = np.sqrt(25 / square) * np.exp(-((np.arange(0.5, 120) - 80) ** 2) / square)
    assert np.abs(field(folder / "a.out", "c").ravel() - exact).max() < 0.01
    assert total == pytest.approx(3 * 5 * math.sqrt(math.pi), rel=1e-5)


@pytest.mark.parametrize("speed", [0, 0.5])
def test_an_anisotropic_gaussian_converges_at_second_order(advecta, folder, speed):
    def error(cells):
        case = f"""
domain: {{cells: [{cells}, {cells}], spacing: 2 / {cells}, origin: [-1, -1]}}
time: {{end: 0.2, step: 12.8 / {cells}^2}}
precision: float64
scalars:
  c: {{diffusivity: [0.03, 0.003], velocity: [{speed}, {speed}], initial: exp(-(x^2 + y^2) / 0.04)}}
"""
        advecta.run_text(case)
        x = (np.arange(cells) + 0.5) * 2 / cells - 1 - 0.2 * speed
        along = [
            np.sqrt(0.04 / s) * np.exp(-(x**2) / s) for s in 0.04 + 0.8 * np.array([3e-3, 0.03])
        ]
        return np.sqrt(np.mean((field(folder / "a.out", "c")[0] - np.outer(*along)) ** 2))

    assert math.log2(error(48) / error(96)) > 1.8


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        (
            "diffusivity=x - 3",
            "scalars.T.diffusivity: it must be greater than zero, and is -2.5 at x=0.5",
        ),
        ("diffusivity=sqrt(10 - x)", "scalars.T.diffusivity: the value is not a number at x=10.5"),
        ("diffusivity=[1, -2]", "scalars.T.diffusivity.1: must be greater than zero"),
        ("diffusivity=1 + t", "cannot depend on the time"),
        ("capacity=1 + T", "only a 'source' or a 'flux'"),
        ("diffusivity=1 + kappa", "'kappa' is unknown"),
        ("diffusivity={fluid: 1, solid: 2}", "no 'geometry'"),
        ("diffusivity={1: 2}", "labels need a scan"),
        (
            "capacity=20 - x",
            "scalars.T.capacity: it must be greater than zero, and is -0.5 at x=20.5",
        ),
        ("capacity=1 / (x - 0.5)", "scalars.T.capacity: the value is infinite at x=0.5"),
        ("capacity=[1, 2]", "scalars.T.capacity: expected a number or a formula"),
        ("scheme=bgk", "leave out the scheme"),
        ("velocity=[x, 0]", "needs a velocity without divergence"),
    ],
)
def test_a_bad_material_is_named_with_its_place(advecta, folder, setting, message):
    (folder / "a.yaml").write_text(LAYERS)
    assert message in advecta("check", "a.yaml", "--set", f"scalars.T.{setting}", code=2).stderr
