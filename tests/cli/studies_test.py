"""The commands `properties` and `refine`."""

import math

import numpy as np
import pytest
from support.images import write_image


def properties(advecta, solid, *options):
    np.save(advecta.folder / "scan.npy", solid.astype(np.uint8))
    return advecta.json("properties", "scan.npy", *options)


def slit():
    return abs(np.indices((4, 24, 4))[1] - 11.5) > 10


def test_a_slit(advecta, folder):
    """The dispersion is that of Taylor and Aris."""
    found = properties(advecta, slit(), "--spacing", "2e-6", "--peclet", 30)
    porosity = 20 / 24
    assert (found["porosity"], found["connected_porosity"]) == pytest.approx((porosity, porosity))
    assert found["specific_surface"] == pytest.approx(2 / 48e-6)
    along = np.array([1, 0, 1])
    assert found["permeability"] == pytest.approx(along * porosity * 40e-6**2 / 12, rel=3e-3, abs=0)
    assert found["tortuosity"] == pytest.approx(along, rel=1e-3)
    assert found["formation_factor"] == pytest.approx(along / porosity, rel=1e-3)
    assert found["dispersion"] == pytest.approx(along * (1 + 30**2 / 210), rel=0.01)
    assert found["warnings"] == ["no path through the pores leads along y, so its results are zero"]
    assert (folder / "scan-properties.html").read_text().count("<figure") == 4
    assert "permeability (mD)" in advecta("properties", "scan.npy", "--spacing", "2e-6").stdout


def test_a_bundle_of_tubes_beside_a_closed_pore(advecta):
    x, y, z = np.indices((4, 64, 32)) + 0.5
    tubes = (y % 32 - 16) ** 2 + (z - 16) ** 2 < 14**2
    pore = (x == 1.5) & (y == 1.5) & (z == 1.5)
    found = properties(advecta, ~(tubes | pore), "--peclet", 10)
    assert found["porosity"] - found["connected_porosity"] == pytest.approx(1 / tubes.size)
    assert found["specific_surface"] == pytest.approx(2 * math.pi * 14 / 32**2, rel=0.03)
    assert found["permeability"][0] == pytest.approx(math.pi * 14**4 / 8 / 32**2, rel=0.02)
    assert found["dispersion"][0] == pytest.approx(1 + 10**2 / 48, rel=0.04)


def test_the_spheres_of_zick_and_homsy(advecta):
    """At a solid share of 0.343 their drag is 15.4 times that of Stokes."""
    radius = 40 * (0.343 * 3 / (4 * math.pi)) ** (1 / 3)
    found = properties(advecta, ((np.indices((40, 40, 40)) - 19.5) ** 2).sum(0) < radius**2)
    wanted = 40**3 / (6 * math.pi * radius * 15.4)
    assert found["permeability"] == pytest.approx([wanted] * 3, rel=0.03)
    assert found["specific_surface"] == pytest.approx(4 * math.pi * radius**2 / 40**3, rel=0.03)
    assert not found["warnings"]


def test_dispersion_in_slow_flow_is_diffusion_round_the_grains(advecta):
    x, y = np.indices((24, 16))
    found = properties(advecta, (x - 17) ** 2 + (y - 6) ** 2 < 60, "--peclet", 1e-3)
    assert found["dispersion"][0] == pytest.approx(1 / found["tortuosity"][0], rel=0.02)
    assert "the throats are only about" in found["warnings"][-1]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--set", "geometry.fluid=7"], "the scan has no pores"),
        (["--set", "time.end=1"], "only the keys of geometry"),
        (["--peclet", "0"], "must be greater than zero"),
        (["--report", "dot.yaml"], "was not written by advecta"),
    ],
)
def test_properties_refuses_what_it_cannot_do(advecta, folder, options, words):
    np.save(folder / "scan.npy", slit().astype(np.uint8))
    assert words in advecta("properties", "scan.npy", *options, code=2).stderr


def line(scalar, cells=40, time="{until_steady: 1e-7}"):
    return f"""
domain: {{cells: [{cells}, 1], spacing: {1 / cells}}}
precision: float64
time: {time}
scalars: {{c: {scalar}}}
output: {{probes: {{p: [0.5, 0]}}}}
"""


def square(rest, cells=48):
    return f"""
domain: {{cells: [{cells}, {cells}], spacing: {1 / cells}}}
precision: float64
time: {{until_steady: 1e-6}}
{rest}
"""


ENDS = "boundaries: {x-: {value: 1}, x+: {value: 0}}"
COLD = "boundaries: {x-: {value: 0}, x+: {value: 0}}"
WALLS = "{x-: wall, x+: wall, y-: wall, y+: wall}"
KNOWN = {
    "a fin": (
        line(f"{{diffusivity: 1, decay: 9, {ENDS}}}"),
        "c.flux.x-",
        3 / math.tanh(3) / 40,
    ),
    "a heated rod": (line(f"{{diffusivity: 1, source: 1, {COLD}}}"), "c.total", 1 / 12 / 40),
    "a boundary layer": (
        line(f"{{diffusivity: 0.2, velocity: [1, 0], {ENDS}}}"),
        "c.probe.p",
        1 - math.expm1(2.5) / math.expm1(5),
    ),
    "a graded wall": (
        line(f"{{diffusivity: 1 + 3 * x, {ENDS}}}"),
        "c.flux.x-",
        3 / math.log(4) / 40,
    ),
    "a sine that fades": (
        line(f"{{diffusivity: 1, initial: sin(pi * x), {COLD}}}", time="{end: 0.1}"),
        "c.probe.p",
        math.exp(-0.1 * math.pi**2),
    ),
    "a heated plate": (
        square(
            "scalars: {c: {diffusivity: 1, source: 1, boundaries: "
            "{x-: {value: 0}, x+: {value: 0}, y-: {value: 0}, y+: {value: 0}}}}"
        ),
        "c.total",
        0.0351443,
    ),
    "a heated disc": (
        square(
            "geometry: {formula: (x - 0.5)^2 + (y - 0.5)^2 > 0.45^2}\n"
            "scalars: {c: {diffusivity: 1, source: 1, boundaries: {solid: {value: 0}}}}"
        ),
        "c.total",
        math.pi * 0.45**4 / 8,
    ),
    "a slit": (
        square("flow: {viscosity: 1, force: [0.1, 0], boundaries: {y-: wall, y+: wall}}"),
        "flow.permeability",
        1 / 12,
    ),
    "a duct": (
        "domain: {cells: [1, 24, 24], spacing: 0.041666666666666664}\ntime: {until_steady: 1e-5}\n"
        "flow: {viscosity: 1, force: [0.1, 0, 0], "
        "boundaries: {y-: wall, y+: wall, z-: wall, z+: wall}}",
        "flow.permeability",
        0.0351443,
    ),
    "a heated cavity": (
        square(
            "flow: {viscosity: 0.71, "
            "buoyancy: {scalar: c, acceleration: [0, 7100], reference: 0.5}, "
            f"boundaries: {WALLS}}}\n"
            "scalars: {c: {diffusivity: 1, velocity: flow, initial: 1 - x, "
            "boundaries: {x-: {value: 1}, x+: {value: 0}, y-: no_flux, y+: no_flux}}}",
            cells=64,
        ),
        "c.flux.x-",
        2.2448,  # Hortmann, Perić and Scheuerer (1990)
    ),
}


def test_the_uncertainty_holds_the_truth_and_is_not_much_larger(advecta, folder):
    ratios = {}
    for name, (case, key, truth) in KNOWN.items():
        (folder / "a.yaml").write_text(case)
        result = advecta.json("refine", "a.yaml")["results"][key]
        ratios[name] = (result["uncertainty"] or 0) / abs(result["values"][0] - truth)
    print(ratios)
    assert sum(ratio >= 1 for ratio in ratios.values()) >= 9
    assert np.median(list(ratios.values())) < 5
    assert not list(folder.glob("*.out"))


def test_a_result_of_second_order_is_extrapolated(advecta, folder):
    case, key, truth = KNOWN["a heated rod"]
    (folder / "a.yaml").write_text(case)
    found = advecta.json("refine", "a.yaml", "--spacings", "0.1,0.025,0.04")
    assert found["spacings"] == [0.025, 0.04, 0.1]
    assert found["results"][key]["order"] == pytest.approx(2, abs=0.01)
    assert found["results"][key]["extrapolated"] == pytest.approx(truth, rel=1e-5)
    assert (
        "do not fill the box"
        in advecta("refine", "a.yaml", "--spacings", "0.025,0.07,0.3", code=2).stderr
    )


def test_the_flux_at_a_jump_in_a_held_value_does_not_converge(advecta, folder):
    ends = "{x-: {value: 1}, x+: no_flux, y-: {value: 0}, y+: no_flux}"
    (folder / "a.yaml").write_text(
        square(f"scalars: {{c: {{diffusivity: 1, boundaries: {ends}}}}}")
    )
    result = advecta.json("refine", "a.yaml")["results"]["c.flux.x-"]
    assert (result["order"], result["extrapolated"], result["uncertainty"]) == (None, None, None)
    assert "does not converge" in advecta("refine", "a.yaml").stdout


def test_a_scan_is_refined_with_a_word_on_its_voxels(advecta, folder):
    np.save(folder / "scan.npy", (abs(np.indices((36, 36))[1] - 17.5) > 9).astype(np.uint8))
    case = (
        "geometry: {file: scan.npy}\ntime: {steps: 400}\nflow: {viscosity: 0.1, force: [1e-6, 0]}"
    )
    (folder / "a.yaml").write_text(case)
    found = advecta.json("refine", "a.yaml")
    assert "cannot mend the scan's own voxels" in found["notes"][0]
    assert found["results"]["flow.mass"]["values"] == pytest.approx([648] * 3, rel=1e-5)


def test_check_lists_where_the_stream_of_a_file_crosses_the_box(advecta, folder):
    y = np.indices((16, 8))[0]
    speed = 0.1 * (abs(y - 3.5) < 2) - 0.05 * (abs(y - 11.5) < 2)
    velocity = np.stack([speed, 0 * y, 0 * y], -1)[None]
    write_image(folder / "u.vti", {"u": velocity}, on_cells=True)
    case = "time: {steps: 1}\nscalars: {c: {diffusivity: 0.1, velocity: {file: u.vti}}}"
    (folder / "a.yaml").write_text(case)
    patches = advecta.json("check", "a.yaml")["scalars"]["c"]["patches"]
    assert [patch["face"] for patch in patches] == ["x-", "x+"] * 2
    assert [patch["rate"] for patch in patches] == pytest.approx([0.4, -0.4, -0.2, 0.2])
    assert patches[2]["center"] == pytest.approx([0, 12, 0])
    assert (
        "leaves through x-: center [0, 12, 0], area 4, rate 0.2"
        in advecta("check", "a.yaml").stdout
    )
