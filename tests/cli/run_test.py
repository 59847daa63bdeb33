"""The command `run`, and the files that it writes."""

import csv
import json
import os
import pty
import re
import resource
import subprocess

import numpy as np
import pytest
import yaml
from support.images import frames, read_image
from vtkmodules.util.numpy_support import vtk_to_numpy

UNSTABLE = ["--set", "scalars.dye.scheme={alpha: -29.9, sigma: {energy: 0.01}}"]


def test_ends_with_the_error_the_speed_and_the_file_to_open(advecta, folder):
    result = advecta("run", "dot.yaml")
    error, speed, file = result.stdout.splitlines()[-3:]
    assert "error against the exact solution" in error
    assert "MLUPS" in speed
    assert file == "open in ParaView: dot.out/fields.pvd"
    assert "advecta plot dot.out\n" in result.stdout
    assert "step 25/25" in result.stderr
    assert "\x1b" not in result.stderr
    assert list(frames(folder / "dot.out")) == [0, 10, 20, 25]


def test_json_is_the_summary_and_quiet_is_quiet(advecta, folder):
    result = advecta("run", "dot.yaml", "--json", "--quiet", "--backend", "cpu", "--threads", 2)
    summary = json.loads(result.stdout)
    assert result.stderr == ""
    assert summary == json.loads((folder / "dot.out/summary.json").read_text())
    assert (summary["steps"], summary["time"], summary["backend"]) == (25, 25, "cpu")
    assert summary["scalars"]["dye"]["total"] == pytest.approx(np.pi**1.5 * 4**3, rel=1e-5)


def test_a_terminal_gets_a_bar(advecta, folder):
    ours, theirs = pty.openpty()
    subprocess.run([advecta.path, "run", "dot.yaml"], cwd=folder, stderr=theirs, check=True)
    assert b"\r[####################] 100%" in os.read(ours, 4096)


def test_the_newer_vtk_reads_the_field_at_the_right_coordinates(advecta, folder):
    name = 'a<b>&"c", =é'
    case = {
        "domain": {"cells": [7, 5, 3], "spacing": 0.5, "origin": [10, -20, 30]},
        "time": {"steps": 3, "step": 1},
        "precision": "float64",
        "scalars": {name: {"diffusivity": 0.01, "scheme": "bgk", "initial": "x + 10*y + 100*z"}},
    }
    (folder / "a case é.yaml").write_text(yaml.safe_dump(case))
    summary = advecta.json("run", "a case é.yaml")["scalars"][name]
    first, last = map(read_image, frames(folder / "a case é.out").values())

    points = np.array([first.GetPoint(i) for i in range(first.GetNumberOfPoints())])
    assert first.GetDimensions() == (7, 5, 3)
    assert tuple(points[0]) == (10.25, -19.75, 30.25)
    values = vtk_to_numpy(first.GetPointData().GetArray(name))
    np.testing.assert_allclose(values, points @ [1, 10, 100], rtol=1e-14)
    values = vtk_to_numpy(last.GetPointData().GetArray(name))
    assert (values.min(), values.max()) == (summary["min"], summary["max"])

    with (folder / "a case é.out/history.csv").open() as history:
        rows = list(csv.DictReader(history))
    assert [row["step"] for row in rows] == ["0", "3"]
    assert float(rows[1][f"{name}.max"]) == summary["max"]


@pytest.mark.parametrize("scheme", ["auto", "cubic-2", "quartic"])
def test_the_written_case_gives_the_same_result(advecta, folder, scheme):
    advecta("run", "dot.yaml", "--set", f"scalars.dye.scheme={scheme}")
    written = yaml.safe_load((folder / "dot.out/case.yaml").read_text())
    assert "sigma" in written["scalars"]["dye"]["scheme"]
    advecta("run", "dot.out/case.yaml", "--output", "again")
    assert frames(folder / "again")[25].read_bytes() == frames(folder / "dot.out")[25].read_bytes()


def test_auto_is_the_same_on_every_back_end(emulated, folder):
    for backend in ["cpu", "cuda", "reference"]:
        arguments = ["--set", "scalars.dye.scheme=auto", "--backend", backend, "--output", backend]
        emulated("run", "dot.yaml", *arguments)
    assert len({(folder / b / "case.yaml").read_text() for b in ["cpu", "cuda", "reference"]}) == 1
    assert json.loads((folder / "cuda/summary.json").read_text())["backend"] == "cuda-emulated"


def test_no_fields_writes_no_frames(advecta, folder):
    advecta("run", "dot.yaml", "--set", "output.fields=[]")
    written = {file.name for file in (folder / "dot.out").iterdir()}
    assert written == {"case.yaml", "history.csv", "summary.json"}


def test_results_are_replaced_only_on_request_and_other_files_never(advecta, folder):
    advecta("run", "dot.yaml")
    (folder / "dot.out/fields_mine.vti").write_text("mine")
    assert "--overwrite" in advecta("run", "dot.yaml", code=2).stderr
    arguments = ["dot.out/case.yaml", "--output", "dot.out", "--overwrite"]
    assert "is an input" in advecta("run", *arguments, code=2).stderr
    advecta("run", "dot.yaml", "--overwrite", "--set", "scalars.dye.initial=sqrt(-x)", code=2)
    assert len(list((folder / "dot.out").glob("*.vti"))) == 5
    advecta("run", "dot.yaml", "--overwrite", "--set", "time.steps=5")
    assert len(list((folder / "dot.out").glob("*.vti"))) == 3
    assert (folder / "dot.out/fields_mine.vti").read_text() == "mine"


@pytest.mark.parametrize("name", ["case.yaml", "history.csv", "fields_00000010.vti"])
def test_a_file_that_only_has_the_name_of_a_result_is_never_replaced(advecta, folder, name):
    (folder / name).write_text("mine")
    message = advecta("run", "dot.yaml", "--output", ".", "--overwrite", code=2).stderr
    assert f"{name} was not written by advecta" in message
    assert (folder / name).read_text() == "mine"


def test_a_failed_write_names_the_file_and_leaves_no_part_of_it(advecta, folder):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    result = advecta("run", "dot.yaml", "--quiet", code=1, preexec_fn=limit_file_size)
    assert result.stderr == "error: cannot write dot.out/fields_00000000.vti: File too large\n"
    assert not list((folder / "dot.out").glob("fields*"))
    assert "dot.yaml/out" in advecta("run", "dot.yaml", "--output", "dot.yaml/out", code=1).stderr


@pytest.mark.parametrize("command", ["run", "check"])
def test_an_unstable_scheme_is_refused_unless_forced(advecta, folder, command):
    message = advecta(command, "dot.yaml", *UNSTABLE, code=2).stderr
    assert all(words in message for words in ["unstable", "k = (", "scheme: auto", "--force"])
    assert not (folder / "dot.out").exists()
    assert (
        "unstable"
        in advecta(command, "dot.yaml", *UNSTABLE, "--force", "--set", "time.steps=2").stderr
    )


@pytest.mark.parametrize("name", ["SLURM_NTASKS", "SLURM_STEP_NUM_TASKS", "PMI_SIZE"])
def test_a_launcher_that_mpi_does_not_understand_is_refused(advecta, folder, name):
    if name == "PMI_SIZE" and not (advecta.path.parent / "advecta-slab-tests").exists():
        pytest.skip("built without MPI")
    assert f"{name}=4" in advecta("run", "dot.yaml", env={name: "4"}, code=2).stderr
    assert not (folder / "dot.out").exists()
    advecta("run", "dot.yaml", env={name: "1"})


def test_a_batch_script_may_run_one_process_in_a_larger_job(advecta):
    job = {"ENVIRONMENT": "BATCH", "SLURM_NTASKS": "4"}
    assert advecta.json("run", "dot.yaml", env=job)["ranks"] == 1


@pytest.mark.parametrize("name", [" =1+1", "\t@a", "a;=1+1", 'a;"-1', "'+1"])
def test_no_cell_of_the_history_starts_a_formula(advecta, folder, name):
    """A spreadsheet may split the row at semicolons or tabs, and skip spaces and quotes."""
    probes = {name.replace("\t", ";\t"): [1, 1]}
    scalars = {name.replace("\t", ""): {"diffusivity": 0.1}}
    case = {"domain": {"cells": [4, 4]}, "time": {"steps": 1}, "scalars": scalars}
    advecta.write_json("a.json", case | {"output": {"probes": probes}})
    advecta("run", "a.json")
    header = (folder / "a.out/history.csv").read_text().splitlines()[0]
    cells = [cell.lstrip(' "') for cell in re.split("[,;\t]", header)]
    assert not any(cell.startswith(tuple("=+-@")) for cell in cells)


def test_a_long_list_of_frames_is_whole_at_the_end(advecta, folder):
    case = "domain: {cells: [4, 4]}\ntime: {steps: 203}\nscalars: {c: {diffusivity: 0.1}}"
    advecta.run_text(case, "output.every=1")
    assert list(frames(folder / "a.out")) == list(range(204))


def test_frames_that_cannot_fit_on_the_disk_get_a_warning(advecta):
    settings = ["--set", "time.steps=1000000000000", "--set", "output.every=1"]
    assert "and the disk has" in advecta("check", "dot.yaml", *settings).stderr
