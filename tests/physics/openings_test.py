"""Inlets and outlets on a mesh."""

import numpy as np
import pytest
from support.images import field, write_stl
from support.meshes import tube
from support.results import all_frames, history

AXIS = np.array([3, 2, 1]) / np.sqrt(14)
PIPE = f"""
domain: {{spacing: 1}}
time: {{steps: 1500, step: 1}}
geometry:
  file: a.stl
  fluid: inside
  openings: {{in: {{near: [0, 0, 0]}}, out: {{near: {(30 * AXIS).tolist()}}}}}
flow: {{viscosity: 0.05, boundaries: {{in: {{rate: 2}}, out: {{pressure: 0}}}}}}
scalars:
  dye: {{diffusivity: 0.02, velocity: flow, boundaries: {{in: {{value: 1}}, out: outflow}}}}
"""
STRAIGHT = """
time: {steps: 400, step: 1}
geometry: {file: a.stl, fluid: inside}
flow: {viscosity: 0.1, boundaries: {x-: {rate: 0.5}, x+: {pressure: 0}}}
"""
SLIT = """
domain: {cells: [20, 16]}
time: {steps: 2500}
flow: {viscosity: 0.1, boundaries: {x-: {rate: 0.1}, x+: {pressure: 0}, y-: wall, y+: wall}}
"""


@pytest.fixture(autouse=True)
def slanted_pipe(folder):
    write_stl(folder / "a.stl", tube(AXIS, 6, 30), binary=True)
    (folder / "a.yaml").write_text(PIPE)


def test_check_lists_the_flat_patches(advecta):
    patches = {patch["name"]: patch for patch in advecta.json("check", "a.yaml")["patches"]}
    assert patches.keys() == {"in", "out"}
    for name, side in [("in", -1), ("out", 1)]:
        np.testing.assert_allclose(patches[name]["center"], 15 * AXIS * (1 + side), atol=1e-4)
        np.testing.assert_allclose(patches[name]["normal"], side * AXIS, atol=1e-5)
        assert patches[name]["area"] == pytest.approx(36 * np.pi, rel=1e-5)
    assert "normal [0.802, 0.535, 0.267], area 113.1: out" in advecta("check", "a.yaml").stdout


def test_a_rate_enters_a_slanted_pipe_as_poiseuille_flow(advecta, folder):
    result = advecta.run_text(PIPE, "time.steps=5000")
    flow = result["flow"]
    assert flow["flux.in"] == pytest.approx(2, rel=1e-6)
    assert flow["flux.out"] == pytest.approx(-2, rel=1e-3)
    assert abs(flow["flux.solid"]) < 1e-6
    assert flow["max_speed"] == pytest.approx(2 * 2 / (36 * np.pi), rel=0.05)
    force = [flow[f"force_{axis}"] for axis in "xyz"]
    assert force @ AXIS == pytest.approx(8 * 0.05 * 2 * 30 / 36, rel=0.06)

    # A tracer stays for the volume over the rate, less what diffuses in ahead of the fluid.
    rows = history(folder / "a.out")
    left = 1 - rows["dye.outlet.out"]
    stay = np.sum((left[1:] + left[:-1]) / 2 * np.diff(rows["time"]))
    assert 0.9 < stay / (36 * np.pi * 30 / 2) < 1
    assert result["scalars"]["dye"]["overshoot"] < 1e-6


def test_a_pulse_through_openings_is_the_same_on_every_back_end(emulated, folder):
    pulse = ["flow.boundaries.in.rate=2 * sin(t / 5)", "flow.viscosity=0.01", "time.steps=23"]
    settings = [word for setting in [*pulse, "precision=float64"] for word in ("--set", setting)]
    for backend in ["cpu", "cuda"]:
        emulated("compare", "a.yaml", "--backends", f"reference,{backend}", *settings)
    flow = emulated.run_text(PIPE, *pulse)["flow"]
    assert flow["flux.in"] == pytest.approx(10 * (np.cos(22 / 5) - np.cos(23 / 5)), rel=1e-5)


def test_a_run_with_openings_restarts_and_its_written_case_repeats_it(advecta, folder):
    advecta.run_text(PIPE, "time.steps=60")
    straight = all_frames(folder / "a.out")[60]
    advecta("run", "a.out/case.yaml", "--output", "again")
    assert all_frames(folder / "again")[60] == straight
    advecta.run_text(PIPE, "time.steps=27", "checkpoint.every=99")
    advecta("run", "a.out/case.yaml", "--output", "a.out", "--restart", "--set", "time.steps=60")
    assert all_frames(folder / "a.out")[60] == straight


@pytest.mark.parametrize("spacing", [0.7, 0.83, 0.9, 0.96, 1, 1.07, 1.2])
def test_the_box_of_a_mesh_seals_no_opening_and_is_not_periodic(advecta, folder, spacing):
    write_stl(folder / "a.stl", tube([1, 0, 0], 5, 10), binary=True)
    flow = advecta.run_text(STRAIGHT, f"domain.spacing={spacing}")["flow"]
    assert flow["flux.x+"] == pytest.approx(-0.5, rel=0.01)
    assert flow["max_speed"] == pytest.approx(2 * 0.5 / (25 * np.pi), rel=0.04)
    assert "y-: solid" in (folder / "a.out/case.yaml").read_text()


def test_walls_on_the_bounding_box_are_walls(advecta, folder):
    write_stl(folder / "a.stl", tube([1, 0, 0], 5, 10, sides=4), binary=True)
    closed = advecta.run_text(
        STRAIGHT, "domain.spacing=1", "flow.boundaries=", "flow.force=[1e-5, 0, 0]"
    )
    assert closed["flow"]["max_speed"] < 1e-5
    joined = ["flow.boundaries={x-: periodic}", "flow.force=[1e-5, 0, 0]", "time.steps=1000"]
    duct = advecta.run_text(STRAIGHT, "domain.spacing=0.5", *joined)["flow"]
    # In a square duct of area A, the mean speed is 0.03514 A force / viscosity.
    assert duct["mean_velocity_x"] == pytest.approx(0.03514 * 25 * np.pi * 1e-4, rel=0.03)


@pytest.mark.parametrize(
    ("settings", "profile"),
    [
        ([], lambda y: 6 * y * (1 - y)),
        (["flow.boundaries.y+=slip"], lambda y: 1.5 * y * (2 - y)),
        (["flow.boundaries.y-=", "flow.boundaries.y+="], lambda y: 1 + 0 * y),
    ],
)
def test_a_rate_on_a_face_has_the_profile_that_its_walls_give(advecta, folder, settings, profile):
    advecta.run_text(SLIT, *settings)
    inlet = field(folder / "a.out", "velocity")[0, :, 0, 0] * 16 / 0.1
    np.testing.assert_allclose(inlet, profile(np.arange(0.5, 16) / 16), atol=0.02)


def test_named_regions_share_the_flux_of_their_face(advecta):
    def halves(condition):
        return (
            f"[{{where: y < 8, name: low, {condition}}}, {{name: 'high, \"wide\"', {condition}}}]"
        )

    dye = "{diffusivity: 1e-4, velocity: flow, initial: y < 8, boundaries: {x-: {value: y < 8}}}"
    walls = [f"scalars.c.boundaries.{face}=no_flux" for face in ["y-", "y+"]]
    outlets = [
        f"flow.boundaries.x+={halves('pressure: 0')}",
        f"scalars.c.boundaries.x+={halves('type: outflow')}",
    ]
    result = advecta.run_text(SLIT, f"scalars.c={dye}", *walls, *outlets)
    flow, c = result["flow"], result["scalars"]["c"]
    assert [flow["flux.low"], flow['flux.high, "wide"']] == pytest.approx([-0.05] * 2, rel=0.01)
    assert flow["flux.x+"] == pytest.approx(-0.1, rel=1e-3)
    assert c["outlet.low"] > 0.85
    assert c['outlet.high, "wide"'] < 0.15
    assert c["outlet.x+"] == pytest.approx(
        (c["outlet.low"] + c['outlet.high, "wide"']) / 2, abs=2e-3
    )


def test_an_opening_that_a_scalar_forgets_is_named(advecta):
    assert advecta("check", "a.yaml").stderr == ""
    forgetful = advecta("check", "a.yaml", "--set", "scalars.dye.boundaries.out=")
    assert "through 'out', but this scalar has no condition there" in forgetful.stderr


def test_a_fixed_value_holds_on_a_pressure_face(advecta):
    ends = "{x-: {pressure: 1e-3}, x+: {pressure: 1e-3}}"
    flow = ["flow.initial={velocity: [0.1, 0], pressure: 1e-3}", f"flow.boundaries={ends}"]
    dye = "{diffusivity: 0.1, velocity: flow, boundaries: {x-: {value: 1}, x+: outflow}}"
    c = advecta.run_text(SLIT, *flow, f"scalars.c={dye}")["scalars"]["c"]
    assert [c["min"], c["max"]] == pytest.approx([1, 1], abs=1e-5)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["geometry.openings.out.near=[900, 0, 0]"], "no flat patch of the mesh is near"),
        (["geometry.openings.out.near=[0, 1, 0]"], "the same patch as 'in'"),
        (["geometry.openings.solid={near: [0, 1, 0]}"], "choose another"),
        (["flow.boundaries.inn=wall"], "did you mean 'in'"),
        (["flow.boundaries.in.rate=x"], "may depend on t alone"),
        (["flow.boundaries.solid={rate: 1}"], "a rate needs a face or an opening"),
        (["flow.boundaries.x-={type: wall, name: out}"], "has this name already"),
        (["domain={cells: [9, 9]}"], "need a 3-D domain"),
        (
            ["domain={cells: [9, 9, 9], origin: [-4, -4, -4]}"],
            "boundaries.out: it touches no fluid",
        ),
        (["domain={cells: [9, 9, 9], origin: [19, 11, 3]}"], "boundaries.in: it touches no fluid"),
        (
            ["domain.origin=[-9, -9, -9]", "flow.boundaries.x-={pressure: 1}"],
            "x-: it touches no fluid",
        ),
    ],
)
def test_a_wrong_opening_is_named(advecta, settings, words):
    options = [word for setting in settings for word in ("--set", setting)]
    assert words in advecta("check", "a.yaml", *options, code=2).stderr


@pytest.mark.parametrize("axis", [[np.sqrt(3), 1, 0], [3, 2, 1]])
def test_two_pressures_drive_poiseuille_flow_in_a_slanted_pipe(advecta, folder, axis):
    axis = np.array(axis) / np.linalg.norm(axis)
    write_stl(folder / "a.stl", tube(axis, 8, 64), binary=True)
    mean, viscosity = 0.025, 0.025 * 16 / 30
    drop = 8 * viscosity * mean * 64 / 8**2
    flow = advecta.run_text(
        PIPE,
        "scalars=",
        "time={end: 6000}",
        f"geometry.openings.out.near={(64 * axis).tolist()}",
        f"flow.viscosity={viscosity}",
        f"flow.boundaries.in={{pressure: {drop}}}",
    )["flow"]
    assert flow["flux.in"] == pytest.approx(np.pi * 8**2 * mean, rel=0.03)
    assert flow["max_speed"] == pytest.approx(2 * mean, rel=0.04)
