"""A flow through porous matter."""

import numpy as np
import pytest
from support.images import field

CHANNEL = """
domain: {cells: [1, 40], spacing: 5e-5, origin: [0, -1e-3]}
time: {until_steady: 1e-5}
flow: {viscosity: 1e-6, force: [1e-3, 0], boundaries: {y-: wall, y+: wall}}
"""

BLOCK = """
domain: {cells: [24, 12, 2], spacing: 1e-4}
time: {until_steady: 1e-4}
flow:
  viscosity: 1e-6
  initial: {density: 998}
  boundaries: {x-: {pressure: 1e-3}, x+: {pressure: 0}}
"""


@pytest.mark.parametrize("permeability", [1e-6, 4e-8, 1e-8])
def test_the_profile_of_brinkman(advecta, folder, permeability):
    advecta.run_text(CHANNEL, f"flow.permeability={permeability}")
    y, depth = (np.arange(40) - 19.5) * 5e-5, permeability**0.5
    exact = 1e3 * permeability * (1 - np.cosh(y / depth) / np.cosh(1e-3 / depth))
    found = field(folder / "a.out", "velocity")[0, :, 0, 0]
    assert found == pytest.approx(exact, abs=0.01 * exact.max())


@pytest.mark.parametrize(
    ("a", "b"), [(1e-7, 1e-8), (1e-9, 3e-10), (1e-8, 1e-18), (1e-13, 1e-12), (1e-18, 1e-17)]
)
def test_layers_in_series(advecta, a, b):
    flow = advecta.run_text(BLOCK, f'flow.permeability="x < 8e-4 ? {a} : {b}"')["flow"]
    assert flow["permeability"] == pytest.approx(3 / (1 / a + 2 / b), rel=5e-3, abs=0)


@pytest.mark.parametrize(("a", "b"), [(1e-12, 1e-11), (1e-11, 1e-20), (1e-18, 1e-17)])
def test_layers_in_parallel(advecta, a, b):
    flow = advecta.run_text(BLOCK, f'flow.permeability="y < 4e-4 ? {a} : {b}"')["flow"]
    assert flow["permeability"] == pytest.approx((a + 2 * b) / 3, rel=5e-3, abs=0)


def test_squares_of_two_kinds_have_the_geometric_mean(advecta):
    """Keller (1964)."""
    squares = 'flow.permeability="(x < 2e-3) == (y < 2e-3) ? 1e-14 : 2e-14"'
    sides = ["flow.boundaries.y-=slip", "flow.boundaries.y+=slip", "domain.cells=[40, 40]"]
    flow = advecta.run_text(BLOCK, squares, *sides)["flow"]
    assert flow["permeability"] == pytest.approx(2**0.5 * 1e-14, rel=5e-3, abs=0)


def test_it_depends_on_neither_the_viscosity_nor_the_step(advecta):
    disc = 'flow.permeability="(x - 1e-3)^2 + (y - 6e-4)^2 < 2e-7 ? 1e-9 : 1e-7"'
    settings = ["flow.viscosity=1e-6", "flow.viscosity=1e-4", "time.step=2e-4"]
    found = [advecta.run_text(BLOCK, disc, s)["flow"]["permeability"] for s in settings]
    assert found == pytest.approx([found[0]] * 3, rel=1e-3, abs=0)


def test_a_label_of_a_scan_is_porous_and_a_tracer_passes(advecta, folder):
    labels = np.zeros((24, 12, 2), "u1")
    labels[8:16], labels[:, :2] = 85, 255
    np.save(folder / "scan.npy", labels)
    age = (
        "{diffusivity: 1e-15, velocity: flow, source: 1, boundaries: {x-: {flux: 0}, x+: outflow}}"
    )
    settings = ["geometry={file: scan.npy}", "flow.permeability={85: 1e-14}", f"scalars.age={age}"]
    summary = advecta.run_text(BLOCK, *settings)
    flow = summary["flow"]
    assert flow["permeability"] == pytest.approx(3e-14 * 10 / 12, rel=5e-3, abs=0)
    assert flow["force_x"] == pytest.approx(1e-3 * 20e-8, rel=0.05, abs=0)
    residence = 480e-12 / (flow["flux.x-"] / 998)
    assert summary["scalars"]["age"]["outlet.x+"] == pytest.approx(residence, rel=5e-3)
    (folder / "b.yaml").write_text(BLOCK.replace("until_steady: 1e-4", "steps: 9"))
    options = [word for setting in settings for word in ("--set", setting)]
    assert "only while it is held" in advecta("run", "b.yaml", *options, code=2).stderr


def test_back_ends_ranks_and_restarts_agree(advecta, emulated, folder):
    case = BLOCK.replace("24, 12, 2", "8, 4, 8").replace("until_steady: 1e-4", "steps: 40")
    case += '  permeability: "x + z > 6e-4 ? 1e-9 : inf"\ncheckpoint: {every: 1000}\n'
    whole = advecta.run_text(case)["flow"]
    for other in ("cuda", "reference"):
        emulated("compare", "a.yaml", "--backends", f"cpu,{other}", "--tolerance", 1e-8)
    first = advecta.on_ranks(2) if advecta.json("info")["build"]["mpi"] else advecta
    first("run", "a.yaml", "--set", "time.steps=21", "--overwrite")
    flow = advecta.json("run", "a.yaml", "--restart")["flow"]
    assert flow["max_speed"] == whole["max_speed"]
