"""The program under mpirun."""

import os
import signal
import subprocess
import time

import numpy as np
import pytest
from conftest import BUILD, mpirun
from support.images import box, field, frames, read_image, write_image, write_stl
from support.meshes import tube
from support.results import all_frames, history, wait_for

pytestmark = pytest.mark.skipif(
    not (BUILD / "advecta-slab-tests").exists(), reason="built without MPI"
)

LONG_LINKS = """\
domain: {cells: [21, 17]}
time: {steps: 31}
flow:
  lattice: D2Q13
  viscosity: 0.02
  initial: {velocity: [0.03, 0.02], vortex: {center: [9, 9], radius: 4, amplitude: 0.1}}
"""


def errors(result):
    return [line for line in result.stderr.splitlines() if line.startswith("error: ")]


@pytest.mark.parametrize("ranks", [2, 3])
def test_slabs_of_random_cases(ranks):
    subprocess.run(
        [*mpirun(ranks), BUILD / "advecta-slab-tests", "--gtest_brief=1"], check=True, timeout=900
    )


@pytest.mark.parametrize("backend", ["cpu", "cuda"])
@pytest.mark.parametrize("case", ["coupled.yaml", "long.yaml"])
def test_the_frames_are_those_of_one_process(emulated, folder, backend, case):
    (folder / "long.yaml").write_text(LONG_LINKS)
    for ranks in [1, 2, 3]:
        summary = emulated.on_ranks(ranks).json(
            "run", case, "--backend", backend, "--output", ranks
        )
        assert summary["ranks"] == ranks
    assert all_frames(folder / "1") == all_frames(folder / "2") == all_frames(folder / "3")
    for key, column in history(folder / "3").items():
        np.testing.assert_allclose(column, history(folder / "1")[key], rtol=1e-10, atol=1e-13)


def test_the_pieces_meet_and_can_be_read_again(advecta, folder):
    advecta.on_ranks(3)("run", "dot.yaml", "--set", "domain.origin=[1, 2, 3]")
    last = frames(folder / "dot.out")[25]
    assert last.name == "fields_00000025.pvti"
    assert read_image(last).GetBounds() == (1.5, 24.5, 2.5, 21.5, 3.5, 18.5)
    pieces = [read_image(folder / f"dot.out/fields_00000025_{rank}.vti") for rank in range(3)]
    assert [piece.GetExtent()[4:] for piece in pieces] == [(0, 5), (5, 10), (10, 15)]

    again = ["--set", f"scalars.dye.initial={{file: {last}}}", "--set", "domain="]
    advecta("run", "dot.yaml", *again, "--set", "time.steps=0", "--output", "again")
    dye = [
        np.frombuffer(all_frames(folder / name)[when]["dye"], "f4")
        for name, when in [("dot.out", 25), ("again", 0)]
    ]
    np.testing.assert_allclose(*dye, atol=1e-6)


@pytest.mark.parametrize("geometry", ["{file: a.stl}", "{file: a.raw, cells: [9, 5, 6]}"])
def test_files_are_cut_into_the_same_slabs(advecta, folder, geometry):
    noise = np.random.default_rng(1)
    write_stl(folder / "a.stl", box([3, 2, -1], [9, 7, 6.2]), binary=True)
    noise.choice([0, 0, 0, 1], 9 * 5 * 6).astype(np.uint8).tofile(folder / "a.raw")
    write_image(folder / "u.vti", {"u": noise.random((7, 6, 10, 3)) / 50}, spacing=(2, 2, 2))
    settings = [
        f"geometry={geometry}",
        "domain.cells=[18, 10, 12]",
        "scalars.dye.velocity={file: u.vti}",
        "scalars.dye.scheme=auto",
    ]
    run = ["run", "dot.yaml", *(word for setting in settings for word in ("--set", setting))]
    advecta(*run, "--output", "one")
    advecta.on_ranks(3)(*run, "--output", "three")
    one, three = (all_frames(folder / name)[25] for name in ["one", "three"])
    assert one["solid"] == three["solid"]
    # The projection's multigrid differs from one number of ranks to another.
    np.testing.assert_allclose(*(np.frombuffer(f["dye"], "f4") for f in [one, three]), atol=1e-6)


def test_a_checkpoint_restarts_on_another_number_of_ranks(advecta, folder):
    advecta("run", "coupled.yaml", "--output", "straight")
    for ranks, steps in [(3, 20), (1, 33), (2, 60)]:
        advecta.on_ranks(ranks)("run", "coupled.yaml", "--restart", "--set", f"time.steps={steps}")
    resumed = all_frames(folder / "coupled.out")
    del resumed[33]
    assert resumed == all_frames(folder / "straight")


def test_a_signal_to_one_rank_stops_all(advecta, folder):
    process = advecta.on_ranks(2).start("run", "coupled.yaml", "--set", "time.steps=1e9")
    wait_for(folder / "coupled.out/fields.pvd")
    os.kill(
        int(subprocess.check_output(["pgrep", "--newest", "--parent", str(process.pid)])),
        signal.SIGTERM,
    )
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 128 + signal.SIGTERM
    assert message.count("To go on:\n  mpirun -n 2 ") == 1


@pytest.mark.parametrize(
    ("setting", "code", "words"),
    [
        ("tmie=1", 2, "did you mean"),
        ("domain.cells.2=5", 2, "use at most 2 of the 3 ranks"),
        ("scalars.dye.initial=sqrt(abs(z - 8) - 1)", 2, "not a number"),
        ("scalars.dye.source=sqrt(abs(z - 8) + 12 - t)", 2, "not a number"),
        ("scalars.dye.source=(z > 13 && t > 5) * 1e38", 1, "has diverged"),
    ],
)
def test_an_error_on_any_rank_ends_all_with_one_message(advecta, setting, code, words):
    (message,) = errors(
        advecta.on_ranks(3)("run", "dot.yaml", "--set", setting, code=code, timeout=60)
    )
    assert words in message


def test_a_piece_that_cannot_be_written_is_not_listed(advecta, folder):
    (folder / "dot.out/fields_00000020_1.vti.partial/in the way").mkdir(parents=True)
    (message,) = errors(advecta.on_ranks(3)("run", "dot.yaml", code=1, timeout=60))
    assert "cannot write dot.out/fields_00000020_1.vti" in message
    assert list(all_frames(folder / "dot.out")) == [0, 10]


def test_a_rank_needs_its_share_of_the_memory(advecta):
    check = ["check", "dot.yaml", "--set", "domain.cells=[64, 64, 600]"]
    share = advecta.on_ranks(3).json(*check)["memory_bytes"] / advecta.json(*check)["memory_bytes"]
    assert share == pytest.approx(204 / 600)
    assert "only 'run' and 'check'" in advecta.on_ranks(2)("tune", "dot.yaml", code=2).stderr


def test_pores_and_inlets_are_surveyed_across_the_cuts(advecta):
    """The one path winds through all slabs and back, beside a pocket."""
    case = """
domain: {cells: [9, 12], spacing: 1}
time: {end: 3}
geometry:
  formula: floor(x) == 2 && y < 11 || floor(x) == 5 && y > 1 || x > 6 && floor(y) == 8
flow:
  viscosity: 1
  boundaries: {x-: {velocity: [0.1, 0]}, x+: {pressure: 0}, y-: wall, y+: wall}"""
    one, three = advecta.run_text(case), advecta.on_ranks(3).run_text(case)
    assert three["connected_porosity"] == pytest.approx((108 - 25 - 9) / 108)
    assert three["steps"] == one["steps"]
    assert three["flow"] == pytest.approx(one["flow"], rel=1e-4, abs=1e-7)


def test_openings_and_turbulence_cross_the_cuts(advecta, folder):
    write_stl(folder / "a.stl", tube([1, 1, 3], 4, 14), binary=True)
    case = """
domain: {spacing: 1}
time: {steps: 40, step: 1}
geometry:
  file: a.stl
  fluid: inside
  openings: {in: {near: [0, 0, 0]}, out: {near: [4, 4, 13]}}
flow:
  viscosity: 1e-3
  turbulence: smagorinsky
  boundaries: {in: {rate: sin(t / 9)}, out: {pressure: 0}}
scalars:
  c:
    diffusivity: 1e-3
    velocity: flow
    boundaries: {in: {value: 1}, out: outflow, solid: {value: 2}}
output: {fields: [c, velocity, q_criterion]}"""
    one = advecta.run_text(case)
    fields = {name: field(folder / "a.out", name) for name in ["c", "velocity", "q_criterion"]}
    three = advecta.on_ranks(3).run_text(case)
    for name, values in fields.items():
        np.testing.assert_array_equal(field(folder / "a.out", name), values)
    assert three["flow"] == pytest.approx(one["flow"], abs=1e-7)
    assert three["scalars"]["c"]["outlet.out"] == pytest.approx(one["scalars"]["c"]["outlet.out"])


def test_ranks_with_other_vectors_agree_on_a_layout(advecta, folder):
    advecta("run", "dot.yaml", "--output", "one", env={"ADVECTA_SIMD": "baseline"})
    narrow = ["-n", 1, "env", "ADVECTA_SIMD=baseline", advecta.path, "run", "dot.yaml"]
    advecta.on_ranks(1)("run", "dot.yaml", ":", *narrow)
    assert np.array_equal(field(folder / "dot.out", "dye"), field(folder / "one", "dye"))


def test_ranks_share_a_card_only_if_it_has_one_identity(emulated):
    one_card = {"ADVECTA_EMULATED_GPUS": "1", "ADVECTA_EMULATED_GPU_BYTES": "100000"}
    for has_own, shares in [("0", True), ("1", False)]:
        env = one_card | {"ADVECTA_EMULATED_OWN_CARDS": has_own}
        refusal = emulated.on_ranks(2)("check", "dot.yaml", "--backend", "cuda", env=env, code=2)
        assert ("2 ranks that share a card" in refusal.stderr) == shares


def test_the_launcher_passes_on_a_request_to_stop(advecta, folder):
    process = advecta.on_ranks(2).start("run", "dot.yaml", "--set", "time.steps=1e9")
    while not (folder / "dot.out/fields.pvd").exists():
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(signal.SIGUSR1)
    assert "To go on:" in process.communicate(timeout=60)[1]
    assert (folder / "dot.out/checkpoint.bin").exists()
