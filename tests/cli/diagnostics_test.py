"""Time steps, steady states, and what history.csv and the summary say of a bounded case."""

import numpy as np
import pytest
from scipy.special import erfc
from support.results import history

CHANNELS = """\
domain: {cells: [20, 8], spacing: 1e-3}
time: {until_steady: 1e-7}
precision: float64
geometry: {formula: y > 6e-3}
scalars:
  salt: {diffusivity: 2e-9, boundaries: {x-: {value: 3}, x+: {value: 1}}}
output: {probes: {'quarter, =1': [5e-3, 2e-3]}}
"""

COLUMN = """\
domain: {cells: [400, 2], spacing: 0.0025}
time: {end: 150}
scalars:
  dye: {diffusivity: 2e-5, velocity: [0.01, 0], boundaries: {x-: {value: 1}, x+: outflow}}
"""


def test_a_straight_channel_has_a_tortuosity_of_one(advecta, folder):
    (folder / "a.yaml").write_text(CHANNELS)
    summary = advecta.json("run", "a.yaml")
    salt = summary["scalars"]["salt"]
    assert summary["steady"]
    assert summary["porosity"] == 0.75
    assert salt["effective_diffusivity"] == pytest.approx(0.75 * 2e-9, rel=1e-6)
    assert salt["tortuosity"] == pytest.approx(1, rel=1e-6)
    assert history(folder / "a.out")["salt.probe.quarter, =1"][-1] == pytest.approx(2.5, rel=1e-6)


def finite_volume_diffusivity(pore):
    """Along z, between fixed values on the two faces."""
    number = np.arange(pore.size).reshape(pore.shape)
    matrix = 1e-12 * np.eye(pore.size)  # for the solid, and for closed pores
    for axis in range(3):
        cells = np.moveaxis(number, axis, 0)
        for a, b in zip(cells[:-1].flat, cells[1:].flat, strict=True):
            if pore.flat[a] and pore.flat[b]:
                matrix[np.ix_([a, b], [a, b])] += [[1, -1], [-1, 1]]
    inlet, outlet = (np.isin(number, number[z][pore[z]]).ravel() for z in (0, -1))
    values = np.linalg.solve(matrix + 2 * np.diag(inlet | outlet), 2.0 * inlet)
    return 2 * values[outlet].sum() * len(pore) / pore[0].size


@pytest.mark.parametrize("lattice", ["D3Q19", "D3Q15", "D3Q7"])
@pytest.mark.parametrize("step", ["", "0.05"])
def test_diffusion_through_pores_is_that_of_finite_volumes(advecta, folder, lattice, step):
    pore = np.random.default_rng(3).random((9, 8, 7)) < 0.6
    (~pore).astype(np.uint8).tofile(folder / "a.raw")
    closed = ", ".join(f"{face}: no_flux" for face in ["x-", "x+", "y-", "y+"])
    (folder / "a.yaml").write_text(f"""
domain: {{spacing: 1}}
time: {{until_steady: 1e-8}}
precision: float64
geometry: {{file: a.raw, cells: [7, 8, 9]}}
scalars:
  ion: {{diffusivity: 1, boundaries: {{{closed}, z-: {{value: 1}}, z+: {{value: 0}}}}}}
""")
    settings = ["--set", f"scalars.ion.lattice={lattice}", "--set", f"time.step={step}"]
    result = advecta.json("run", "a.yaml", *settings)["scalars"]["ion"]["relative_diffusivity"]
    assert result == pytest.approx(finite_volume_diffusivity(pore), rel=1e-6)


def test_a_run_that_is_cut_short_claims_no_steady_state(advecta, folder):
    (folder / "a.yaml").write_text(CHANNELS)
    result = advecta("run", "a.yaml", "--set", "time.steps=5")
    assert "before it was steady" in result.stderr
    assert "tortuosity" not in result.stdout


@pytest.mark.parametrize(
    "drive",
    [
        "force: [1e-3, 0]",
        "boundaries: {x-: {pressure: 2e-2}, x+: {pressure: 0}}",
        "force: [1e-3, 0], boundaries: {x-: {pressure: 2e-2}, x+: {pressure: 0}}",
    ],
)
def test_a_slit_has_the_permeability_of_poiseuille_flow(advecta, folder, drive):
    flow = f"flow: {{viscosity: 1e-4, initial: {{density: 1000}}, {drive}}}\n"
    (folder / "a.yaml").write_text(CHANNELS.split("scalars")[0] + flow)
    # The cells sample the parabola at their centres, which adds 1/(2 · 6²) to its mean.
    expected = 0.75 * 6e-3**2 / 12 * (1 + 1 / 72)
    assert advecta.json("run", "a.yaml")["flow"]["permeability"] == pytest.approx(
        expected, rel=1e-3
    )


def test_the_time_step_is_chosen_and_explained(advecta, folder):
    (folder / "a.yaml").write_text(COLUMN)
    explanation = "6000 steps of 0.025; the step was chosen because it keeps the top speed at 0.1"
    assert explanation in advecta("check", "a.yaml").stdout
    slow = advecta("check", "a.yaml", "--set", "scalars.dye.velocity=[0, 0]").stdout
    assert "4800 steps of 0.03125; the step was chosen because it keeps the diffusivity" in slow


def test_the_breakthrough_curve_is_the_error_function(advecta, folder):
    (folder / "a.yaml").write_text(COLUMN)
    advecta("run", "a.yaml")
    columns = history(folder / "a.out")
    time, outlet = columns["time"][1:], columns["dye.outlet.x+"][1:]
    assert len(time) > 100
    np.testing.assert_allclose(
        outlet, erfc((1 - 0.01 * time) / np.sqrt(8e-5 * time)) / 2, atol=0.04
    )
    assert columns["dye.flux.x+"][-1] == pytest.approx(-0.01 * 0.005, rel=1e-4)


def test_an_overshoot_is_reported(advecta, folder):
    (folder / "a.yaml").write_text(COLUMN)
    sharp = ["--set", "scalars.dye.diffusivity=2.5e-8", "--overwrite"]
    assert "overshot" not in advecta("run", "a.yaml", *sharp).stderr
    result = advecta("run", "a.yaml", *sharp, "--set", "scalars.dye.bounds=none")
    assert "overshot" in result.stderr
    rows = history(folder / "a.out")
    farthest = max(rows["dye.max"].max() - 1, -rows["dye.min"].min())
    assert f"{farthest:.6g}" in result.stdout.split("overshoot")[1]


def test_a_uniform_field_has_no_range_to_overshoot(advecta):
    dye = "scalars.dye={diffusivity: 0.1, initial: 1, velocity: [sin(x) / 20, cos(z) / 30, 0]}"
    result = advecta.json("run", "dot.yaml", "--set", dye)["scalars"]["dye"]
    assert result["max"] > 1.01
    assert "overshoot" not in result


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("scalars.salt.boundaries.x+=", "the opposite face 'x+' needs a condition"),
        ("scalars.salt.boundaries.x+=wall", "choose from: no_flux, outflow"),
        ("scalars.salt.boundaries.x+={value: 1, flux: 2}", "exactly one of"),
        ("scalars.salt.boundaries.x+=[outflow, no_flux]", "leaves nothing"),
        ("scalars.salt.boundaries.z+=outflow", "z+: unknown key"),
        ("flow={lattice: D2Q13, viscosity: 1}", "only in a periodic box"),
        ("geometry.formula=y > 0", "leaves no fluid cell"),
        ("geometry.formula=y > t", "cannot depend on the time"),
        ("geometry={file: absent.tif}", "No such file"),
        ("output.probes.far=[1, 0]", "outside the domain"),
        ("output.probes.deep=[5e-3, 7e-3]", "lies in the solid"),
    ],
)
def test_impossible_boundaries_are_refused(advecta, folder, setting, words):
    (folder / "a.yaml").write_text(CHANNELS)
    assert words in advecta("check", "a.yaml", "--set", setting, code=2).stderr


def test_a_diffusivity_is_withheld_while_the_two_faces_disagree(advecta):
    """Their mean settles four times as fast as their difference."""
    result = advecta.run_text(CHANNELS, "time={end: 8e4, method: plain}")
    assert "the fluxes through the two faces differ" in result["warnings"][0]
    assert "tortuosity" not in result["scalars"]["salt"]


def test_a_flow_keeps_its_lattice_speed_at_a_twentieth(advecta, folder):
    flow = "flow: {viscosity: 0.2, initial: {velocity: [2, 0]}}"
    (folder / "a.yaml").write_text("domain: {cells: [8, 8], spacing: 1}\ntime: {end: 10}\n" + flow)
    assert advecta.json("check", "a.yaml")["time_step"] == pytest.approx(0.05 / 2)


def test_a_fast_decay_sets_the_step(advecta):
    dye = "scalars: {dye: {diffusivity: 1e-3, initial: 1, decay: 3}}"
    result = advecta.run_text("domain: {cells: [4, 4], spacing: 1}\ntime: {end: 1}\n" + dye)
    assert result["scalars"]["dye"]["max"] == pytest.approx(np.exp(-3), rel=1e-3)


def test_the_exact_dot_decays_too(advecta):
    lasting = advecta.json("run", "dot.yaml")["scalars"]["dye"]
    fading = advecta.json("run", "dot.yaml", "--overwrite", "--set", "scalars.dye.decay=0.01")
    assert fading["scalars"]["dye"]["error_l2"] < 1.5 * lasting["error_l2"]
