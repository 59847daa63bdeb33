"""Walls act where a formula or a mesh puts them, and not on the sides of the cells."""

import numpy as np
import pytest
from support.images import field, write_stl
from support.meshes import tube
from support.results import history

RADIUS = "sqrt((x - 0.031)^2 + (y + 0.017)^2)"
RING = f"geometry: {{formula: {RADIUS} > 0.9 || {RADIUS} < 0.35}}"
SIZES = [16, 24, 32, 48, 64]


def order(advecta, folder, case, measure, exact, depth=""):
    """Of the L2 error, in a square that lies off the centre of the geometry."""
    errors = []
    for n in SIZES:
        origin = "[-1, -1, 0]" if depth else "[-1, -1]"
        domain = f"domain={{cells: [{n}, {n}{depth}], spacing: 2/{n}, origin: {origin}}}"
        advecta.run_text(case, domain, "precision=float64")
        line = (np.arange(n) + 0.5) * 2 / n - 1
        fluid = field(folder / "a.out", "solid")[0] == 0
        expected = exact(*np.meshgrid(line - 0.031, line + 0.017))[fluid]
        error = measure(folder / "a.out")[0][fluid] - expected
        errors.append(np.linalg.norm(error) / np.linalg.norm(expected))
    slope = -np.polyfit(np.log(SIZES), np.log(errors), 1)[0]
    print(f"order {slope:.2f}, down to {errors[-1]:.1e}")
    return slope


@pytest.mark.parametrize(
    ("time", "keys", "least"),
    [
        ("until_steady: 1e-6", "", 1.8),
        ("end: 0.4", "", 1.8),
        ("end: 0.4", "scheme: bgk,", 1.8),
        ("end: 0.4", "velocity: [-(y + 0.017) / 99, (x - 0.031) / 99], bounds: none,", 1.8),
        # The bounds disturb the cells that nearly touch the wall.
        ("end: 0.4", "velocity: [-(y + 0.017) / 99, (x - 0.031) / 99],", 1.3),
    ],
)
def test_a_fixed_value_converges(advecta, folder, time, keys, least):
    case = f"""
time: {{{time}}}
{RING}
scalars: {{c: {{diffusivity: 1, {keys} boundaries: {{solid: {{value: {RADIUS} < 0.6}}}}}}}}"""

    def exact(x, y):
        return np.log(np.hypot(x, y) / 0.9) / np.log(0.35 / 0.9)

    assert order(advecta, folder, case, lambda out: field(out, "c"), exact) > least


@pytest.mark.parametrize("scheme", ["auto", "cumulant"])
def test_the_flow_in_a_round_pipe_converges(advecta, folder, scheme):
    case = f"""
time: {{end: 2}}
geometry: {{formula: {RADIUS} > 0.9}}
flow: {{viscosity: 1, force: [0, 0, 4], scheme: {scheme}}}"""

    def along(out):
        return field(out, "velocity")[..., 2]

    assert order(advecta, folder, case, along, lambda x, y: 0.81 - x * x - y * y, ", 1") > 1.8


def test_the_flow_around_a_turning_cylinder_converges(advecta, folder):
    """Keeping the mass of every cell costs some order where the flow follows a staircase."""
    turning = f"{{where: {RADIUS} < 0.6, velocity: [-(y + 0.017), x - 0.031]}}"
    case = f"time: {{end: 0.5}}\n{RING}\nflow: {{viscosity: 1, boundaries: {{solid: [{turning}]}}}}"

    def exact(x, y):
        return x * (0.81 / (x * x + y * y) - 1) / (0.81 / 0.35**2 - 1)

    assert order(advecta, folder, case, lambda out: field(out, "velocity")[..., 1], exact) > 1.6


def test_a_cooled_disc_has_its_true_perimeter(advecta):
    case = """
domain: {cells: [64, 64], spacing: 0.03125, origin: [-1, -1]}
geometry: {formula: x^2 + y^2 > 0.95^2}
time: {until_steady: 1e-5}
scalars: {T: {diffusivity: 1, source: 1, boundaries: {solid: {transfer: {rate: 1, ambient: 0}}}}}"""
    centre = 0.95 / 2 + 0.95**2 / 4
    assert advecta.run_text(case)["scalars"]["T"]["max"] == pytest.approx(centre, rel=5e-3)
    assert advecta.run_text(case, "geometry.walls=staircase")["scalars"]["T"]["max"] < 0.9 * centre


@pytest.mark.parametrize(
    ("geometry", "area", "tolerance"),
    [
        ("{formula: x^2 + y^2 + z^2 < 81}", 4 * np.pi * 81, 0.01),
        ("{file: a.stl}", 2 * np.pi * 6 * (6 + 7), 0.02),  # its sharp edges slip between the cells
    ],
)
def test_a_flux_acts_on_the_true_area(advecta, folder, geometry, area, tolerance):
    write_stl(folder / "a.stl", tube([1, 2, 3], 6, 7), binary=True)
    case = f"""
domain: {{cells: [48, 48, 48], spacing: 0.5, origin: [-11.9, -12.1, -11.8]}}
geometry: {geometry}
time: {{steps: 2}}
scalars: {{c: {{diffusivity: 1, boundaries: {{solid: {{flux: 1}}}}}}}}"""
    assert advecta.run_text(case)["scalars"]["c"]["flux.solid"] == pytest.approx(
        area, rel=tolerance
    )


@pytest.mark.parametrize(
    "velocity", ["flow", "[0.1 * (1 - ((y - 11.3)^2 + (z - 10.8)^2) / 100), 0, 0]"]
)
def test_a_pipe_has_the_sherwood_number_of_graetz(advecta, folder, velocity):
    case = f"""
domain: {{cells: [96, 22, 22]}}
time: {{steps: 2200}}
geometry: {{formula: (y - 11.3)^2 + (z - 10.8)^2 > 100}}
flow:
  viscosity: 0.008
  initial:
    velocity: ["0.1 * (1 - ((y - 11.3)^2 + (z - 10.8)^2) / 100)", 0, 0]
    pressure: 3.2e-5 * (96 - x)
  boundaries: {{x-: {{rate: 5 * pi}}, x+: {{pressure: 0}}}}
scalars:
  c:
    diffusivity: 0.03
    velocity: {velocity}
    boundaries: {{x-: {{value: 1}}, x+: outflow, solid: {{value: 0}}}}"""
    advecta.run_text(case, *([] if velocity == "flow" else ["flow="]))
    z, y = np.mgrid[0.5:22, 0.5:22]
    speed = np.maximum(0, 100 - (y - 11.3) ** 2 - (z - 10.8) ** 2)
    bulk = np.einsum("zyx,zy->x", field(folder / "a.out", "c"), speed)
    # The bulk value falls as exp(-k x), by advection and by diffusion along the pipe.
    k = np.log(bulk[55] / bulk[80]) / 25
    sherwood = (0.05 * k + 0.03 * k * k) * 100 / 0.03
    print(f"Sherwood number {sherwood:.3f}")
    assert sherwood == pytest.approx(3.657, rel=0.02)


@pytest.mark.parametrize(("share", "drag"), [(0.027, 2.008), (0.343, 15.4)])
def test_an_array_of_spheres_has_the_drag_of_zick_and_homsy(advecta, share, drag):
    radius = 32 * (3 * share / 4 / np.pi) ** (1 / 3)
    result = advecta.run_text(f"""
domain: {{cells: [32, 32, 32]}}
time: {{until_steady: 1e-3}}
geometry: {{formula: (x - 16)^2 + (y - 16)^2 + (z - 16)^2 < {radius}^2}}
flow: {{viscosity: 0.4, force: [1e-6, 0, 0]}}""")
    flow, porosity = result["flow"], result["porosity"]
    assert flow["force_x"] == pytest.approx(1e-6 * 32**3 * porosity, rel=2e-3)
    # Their drag includes what the mean gradient of the pressure does to the sphere itself.
    found = (
        flow["force_x"] / porosity / (6 * np.pi * 0.4 * radius * flow["mean_velocity_x"] * porosity)
    )
    print(f"drag {found:.4g}")
    assert found == pytest.approx(drag, rel=0.015)


@pytest.mark.parametrize("seed", range(12))
def test_narrow_gaps_leak_nothing_and_keep_constants_and_bounds(advecta, folder, seed):
    random = np.random.default_rng(seed)
    cells = [17, 13, 9] if seed % 2 else [37, 23]
    waves = " + ".join(
        "sin({:.2f} * x + {:.2f} * y + {:.2f} * z)".format(*random.uniform(-1.3, 1.3, 3))
        for _ in range(3)
    )
    viscosity = float(10 ** random.uniform(-3.6, 0))
    push = [2e-3 * max(viscosity, 0.01), 0, 0][: len(cells)]
    scalar = f"diffusivity: {10 ** random.uniform(-5, -1)}, velocity: flow"
    result = advecta.run_text(f"""
domain: {{cells: {cells}}}
time: {{steps: {1000 if seed % 2 else 3000}}}
precision: float64
geometry: {{formula: {waves} > 0.6}}
flow: {{viscosity: {viscosity}, force: {push}}}
scalars:
  front: {{{scalar}, initial: x < 8}}
  held: {{{scalar}, boundaries: {{solid: {{value: y < 6}}}}}}
  flat: {{{scalar}, initial: 1, bounds: none, decay: 1e-300}}""")
    rows = history(folder / "a.out")
    assert 1e-5 < rows["flow.max_speed"].max() < 0.2
    for total in [rows["flow.mass"], rows["front.total"]]:
        np.testing.assert_allclose(total, total[0], rtol=1e-11)
    np.testing.assert_allclose([rows["flat.min"], rows["flat.max"]], 1, rtol=1e-10)
    for name in ["front", "held"]:
        assert result["scalars"][name]["overshoot"] < 1e-9
        assert abs(result["scalars"][name]["imbalance"]) < 1e-5
