"""Checkpoints, restarts and signals."""

import json
import random
import resource
import shlex
import shutil
import signal
import struct
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import xxhash
from support.images import field, frames
from support.results import all_frames, arrays, contents, history, wait_for

STORED = Path(__file__).parents[1] / "data"
SLOW = ["--set", "time.steps=6000", "--set", "output.every=500", "--set", "output.history_every=50"]


def results(folder):
    """All that a restart must reproduce."""
    summary = json.loads((folder / "summary.json").read_text())
    for key in ["mlups", "seconds", "first_step", "open"]:
        summary.pop(key)
    return summary, (folder / "history.csv").read_text(), all_frames(folder)


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
@pytest.mark.parametrize("stop", [27, 28, 40])
def test_a_restart_gives_the_bits_of_a_straight_run(emulated, folder, backend, stop):
    run = ["run", "coupled.yaml", "--backend", backend]
    emulated(*run, "--output", "straight")
    emulated(*run, "--set", f"time.steps={stop}")
    assert emulated.json(*run, "--restart")["first_step"] == stop

    straight, resumed = all_frames(folder / "straight"), all_frames(folder / "coupled.out")
    assert list(resumed) == sorted({0, 20, 40, 60, stop})
    assert all(resumed[step] == straight[step] for step in straight)
    rows = (folder / "coupled.out/history.csv").read_text().splitlines()
    rows = [row for row in rows if stop % 5 == 0 or not row.startswith(f"{stop},")]
    assert rows == (folder / "straight/history.csv").read_text().splitlines()


@pytest.mark.parametrize("backend", ["cpu", "cuda", "reference"])
@pytest.mark.parametrize("phase", ["0", "t / 9"])
def test_a_projected_velocity_restarts_to_the_bit(emulated, folder, backend, phase):
    (folder / "a.yaml").write_text(f"""
domain: {{cells: [18, 12]}}
time: {{steps: 40}}
geometry: {{formula: (x - 8)^2 + (y - 5)^2 < 9}}
scalars:
  heat:
    diffusivity: 1e-3
    velocity: [0.04 + 0.02 * sin(y / 3 + {phase}), 0]
    divergence_free: true
    initial: 300
    boundaries: {{x-: {{value: 301 + t / 50}}, x+: outflow, y-: no_flux, y+: no_flux}}
checkpoint: {{every: 99}}""")
    run = ["run", "a.yaml", "--backend", backend]
    assert emulated.json(*run, "--output", "straight")["scalars"]["heat"]["velocity_change"] > 0.1
    emulated(*run, "--set", "time.steps=17")
    emulated(*run, "--restart")
    assert all_frames(folder / "a.out")[40] == all_frames(folder / "straight")[40]


def test_the_file_does_not_depend_on_the_threads(advecta, folder):
    for threads in [1, 3]:
        advecta("run", "coupled.yaml", "--threads", threads, "--output", threads)
    assert contents(folder / "1")["checkpoint.bin"] == contents(folder / "3")["checkpoint.bin"]


def test_a_longer_run_keeps_the_time_step_and_the_tuned_scheme(advecta, folder):
    case = ["--set", "scalars.dye.scheme=auto", "--set", "domain.spacing=1"]
    case += ["--set", "checkpoint.every=1000", "--set", "scalars.dye.velocity.0=0.07"]
    first = advecta.json("run", "dot.yaml", *case, "--set", "time={end: 20.3}")
    longer = advecta.json("run", "dot.yaml", *case, "--set", "time={end: 90}", "--restart")
    assert longer["time_step"] == first["time_step"] != 1
    assert 90 <= longer["time"] < 90 + first["time_step"]
    advecta("run", "dot.out/case.yaml", "--output", "straight")
    np.testing.assert_array_equal(
        field(folder / "dot.out", "dye"), field(folder / "straight", "dye")
    )
    advecta(
        "run", "dot.out/case.yaml", "--output", "dot.out", "--restart", "--set", "time.steps=99"
    )


def test_a_run_until_steady_ends_at_the_same_step(advecta, folder):
    case = ["run", "coupled.yaml", "--set", "scalars=", "--set", "flow.buoyancy="]
    case += [
        "--set",
        "output={}",
        "--set",
        "checkpoint.every=9999",
        "--set",
        "time={until_steady: 1e-4, method: plain}",
    ]
    straight = advecta.json(*case, "--output", "straight")
    advecta(*case, "--set", f"time.steps={straight['steps'] - 99}")
    resumed = advecta.json(*case, "--restart")
    assert resumed["steady"]
    assert (resumed["steps"], resumed["flow"]) == (straight["steps"], straight["flow"])
    assert advecta.json(*case, "--restart")["steps"] == straight["steps"]


def test_a_restart_into_another_folder_leaves_the_first_alone(advecta, folder):
    advecta("run", "coupled.yaml", "--set", "time.steps=30")
    before = contents(folder / "coupled.out")
    advecta("run", "coupled.yaml", "--restart", "coupled.out/checkpoint.bin", "--output", "new")
    assert contents(folder / "coupled.out") == before
    assert list(frames(folder / "new")) == [30, 40, 60]
    assert (
        history(folder / "new")["heat.flux.x-"][0]
        == history(folder / "coupled.out")["heat.flux.x-"][-1]
    )

    advecta("run", "dot.yaml")
    arguments = ["run", "coupled.yaml", "--restart", "coupled.out", "--output", "dot.out"]
    assert "--overwrite" in advecta(*arguments, code=2).stderr


def test_a_restart_loses_no_results(advecta, folder):
    advecta("run", "dot.yaml")
    assert "no checkpoint" in advecta("run", "dot.yaml", "--restart", code=2).stderr
    advecta("run", "coupled.yaml", "--set", "time.steps=30")
    shutil.copy(folder / "coupled.out/checkpoint.bin", folder / "early.bin")
    advecta("run", "coupled.yaml", "--restart")
    before = contents(folder / "coupled.out")
    shorter = ["run", "coupled.yaml", "--set", "time.steps=40", "--restart"]
    assert "it is at step 60" in advecta(*shorter, code=2).stderr
    assert "go on to step 60" in advecta(*shorter, "early.bin", code=2).stderr
    assert "--restart to continue" in advecta("run", "coupled.yaml", code=2).stderr
    assert contents(folder / "coupled.out") == before


def flipped(data, at):
    return data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (lambda data: data[:-1], "cut short"),
        (lambda data: data[:300], "cut short"),
        (lambda data: data[:20], "cut short"),
        (lambda data: b"", "cut short"),
        (lambda data: data + b"\n", "altered"),
        (lambda data: flipped(data, 200), "header is damaged"),
        (lambda data: flipped(data, 17), "header is damaged"),
        (lambda data: flipped(data, len(data) // 2), "checksum of the row"),
        (lambda data: data[:-160] + data[-80:] + data[-160:-80], "checksum of the row"),
        (lambda data: data[:8] + b"\4" + data[9:], "format version 4"),
        (lambda data: b"<html>" * 99, "not a checkpoint"),
    ],
)
def test_a_damaged_checkpoint_is_refused_with_the_reason(advecta, folder, damage, words):
    advecta("run", "coupled.yaml", "--set", "time.steps=3")
    file = folder / "coupled.out/checkpoint.bin"
    file.write_bytes(damage(file.read_bytes()))
    before = contents(file.parent)
    message = advecta("run", "coupled.yaml", "--restart", "--quiet", code=2).stderr
    assert message.startswith("error: cannot restart from coupled.out/checkpoint.bin: ")
    assert words in message
    assert contents(file.parent) == before


def test_a_checkpoint_of_another_case_is_refused_with_the_difference(advecta, folder):
    (folder / "scan.raw").write_bytes(bytes(18 * 9 * 11 - 1) + b"\1")
    run = ["run", "coupled.yaml", "--set", "geometry={file: scan.raw, cells: [18, 9, 11]}"]
    advecta(*run, "--set", "time.steps=3")
    run.append("--restart")
    message = advecta(*run, "--set", "flow.viscosity=0.06", code=2).stderr
    assert "another case: flow.viscosity is 0.05 there and 0.06 here" in message
    assert (
        "precision is not given there" in advecta(*run, "--set", "precision=float64", code=2).stderr
    )
    advecta(*run, "--set", "flow.viscosity=5E-2", "--set", "output.every=7")
    (folder / "scan.raw").write_bytes(b"\1" + bytes(18 * 9 * 11 - 1))
    assert "geometry.file is a file with" in advecta(*run, code=2).stderr


def test_the_files_of_a_rock_cost_what_its_pores_do(advecta, folder):
    rock = "geometry={formula: y > 8 || z > 32, walls: staircase}"
    case = "domain: {cells: [64, 64, 64]}\ntime: {steps: 3}\ncheckpoint: {every: 9}"
    advecta.run_text(case, rock, "flow={viscosity: 0.1, force: [1e-5, 0, 0]}")
    pores = 64 * 8 * 32
    assert (folder / "a.out/checkpoint.bin").stat().st_size < 1.1 * 76 * pores
    assert frames(folder / "a.out")[3].stat().st_size < 32 * pores
    assert field(folder / "a.out", "solid").sum() == 64**3 - pores


def test_the_layout_is_the_documented_one(advecta, folder):
    advecta("run", "dot.yaml", "--set", "checkpoint.every=100")
    data = (folder / "dot.out/checkpoint.bin").read_bytes()
    *start, length, values = struct.unpack_from("<8s8Q", data)
    assert start == [b"ADVECTA\n", 2, 24, 20, 16, 4, 1]
    assert json.loads(data[72 : 72 + length])["step"] == 25
    seed = xxhash.xxh3_64_intdigest(data[: 72 + length])
    assert struct.unpack_from("<Q", data, 72 + length) == (seed,)
    rows = np.frombuffer(data, [("f", "<f4", (values, 24)), ("sum", "<u8")], offset=80 + length)
    assert rows["sum"][0] == xxhash.xxh3_64_intdigest(rows["f"][0].tobytes(), seed + 80 + length)
    dye = rows["f"].sum(axis=1).reshape(16, 20, 24)
    np.testing.assert_allclose(dye, field(folder / "dot.out", "dye"), atol=1e-6)


@pytest.mark.parametrize(
    ("version", "as_it_ran"),
    [
        (1, ["--set", "scalars.heat.divergence_free=false", "--set", "geometry.walls=staircase"]),
        (2, []),
        (3, []),
    ],
)
def test_a_stored_checkpoint_still_restarts(advecta, folder, version, as_it_ran):
    stored = STORED / f"checkpoint-{version}"
    shutil.copytree(stored, folder / "old")
    for steps in [230, 260]:
        run = ["run", "old/case.yaml", "--output", "old", "--restart"]
        advecta(*run, "--set", f"time.steps={steps}")
    straight = ["--output", "straight", "--backend", "reference", "--set", "time.steps=260"]
    straight += ["--set", "time.until_steady="]  # with it, a new run's flow is incompressible
    advecta("run", stored / "case.yaml", *straight, "--set", "time.method=plain", *as_it_ran)
    assert list(frames(folder / "old")) == [0, 207, 230, 260]
    for name in arrays(frames(folder / "old")[260]):
        np.testing.assert_allclose(
            field(folder / "old", name), field(folder / "straight", name), rtol=0, atol=1e-12
        )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_writes_a_checkpoint_and_says_how_to_go_on(advecta, folder, number):
    run = [
        "run",
        "coupled.yaml",
        *SLOW,
        "--set",
        "checkpoint=",
        "--set",
        "scalars.heat.boundaries.x-={value: 1}",
    ]
    process = advecta.start(*run, "--output", "it's here", "--overwrite")
    wait_for(folder / "it's here/fields.pvd")
    assert (
        "another run is writing"
        in advecta(*run, "--output", "it's here", "--overwrite", code=2).stderr
    )
    process.send_signal(number)
    message = process.communicate(timeout=60)[1]
    assert process.returncode == 128 + number
    subprocess.run(shlex.split(message.splitlines()[-1]), cwd=folder, check=True)
    advecta(*run, "--output", "straight")
    assert results(folder / "it's here") == results(folder / "straight")


def test_a_run_survives_being_killed_at_any_moment(advecta, folder):
    """Most of this run's time goes into its files."""
    run = ["run", "dot.yaml", "--set", "time.steps=100", "--set", "checkpoint.every=7", "--quiet"]
    started = time.monotonic()
    advecta(*run, "--output", "straight")
    duration = time.monotonic() - started
    expected = results(folder / "straight")
    moments = random.Random(1)
    kills = 0
    while kills < 50:
        process = advecta.start(*run, "--restart")
        time.sleep(moments.uniform(0, duration))
        process.kill()
        message = process.communicate()[1]
        assert process.returncode in (0, -signal.SIGKILL), message
        if process.returncode == 0:
            assert results(folder / "dot.out") == expected
            shutil.rmtree(folder / "dot.out")
            continue
        kills += 1
        if (folder / "dot.out/fields.pvd").exists():
            for when, file in frames(folder / "dot.out").items():
                assert arrays(file) == expected[2][when]
    advecta(*run, "--restart")
    assert results(folder / "dot.out") == expected
    assert not list(folder.glob("dot.out/*.partial"))


def test_a_full_disk_leaves_the_earlier_checkpoint(advecta, folder):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    advecta("run", "coupled.yaml", "--set", "time.steps=20")
    before = contents(folder / "coupled.out")
    result = advecta(
        "run", "coupled.yaml", "--restart", "--quiet", code=1, preexec_fn=limit_file_size
    )
    assert result.stderr == "error: cannot write coupled.out/checkpoint.bin: File too large\n"
    after = contents(folder / "coupled.out")
    assert all(
        after[name] == before[name] for name in before if name.startswith(("fields", "check"))
    )
    assert after["history.csv"].startswith(before["history.csv"])
    assert not any(name.endswith(".partial") for name in after)
    assert advecta.json("run", "coupled.yaml", "--restart")["first_step"] == 20
