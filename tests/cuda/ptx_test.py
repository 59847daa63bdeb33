"""Runs the PTX that nvcc emits on the interpreter, and compares it with the CPU."""

import csv
import os
import re
import shutil
from pathlib import Path

import pytest
from conftest import Program
from cuda.ptx_cases import CASES

PTX = os.environ.get("ADVECTA_PTX")
pytestmark = pytest.mark.skipif(not PTX, reason="built without the CUDA toolkit")

TOLERANCES = {"float32": 1e-5, "float64": 1e-12}


@pytest.fixture
def interpreted(folder):
    return Program("advecta-cuda-interpreted", folder)


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    return tmp_path_factory.mktemp("ptx") / "kernels"


def history(program, backend, env):
    program("run", "a.json", "--backend", backend, "--output", backend, "--overwrite", env=env)
    with (program.folder / backend / "history.csv").open() as file:
        return [float(value) for row in csv.DictReader(file) for value in row.values()]


def assert_agreement(program, name, precision, **env):
    """The history holds the sums and the probes."""
    storage, case = CASES[name]
    program.write_json("a.json", case | {"precision": precision})
    env["ADVECTA_STORAGE"] = storage
    options = ["--backends", "cpu,cuda"]
    options += ["--tolerance", TOLERANCES[precision]] * ("until_steady" in case["time"])
    compared = program.json("compare", "a.json", *options, env=env)
    assert compared["backends"] == ["cpu", "cuda-interpreted"]
    assert compared["tolerance"] == TOLERANCES[precision]
    close = {"rel": TOLERANCES[precision], "abs": TOLERANCES[precision]}
    assert history(program, "cuda", env) == pytest.approx(history(program, "cpu", env), **close)


@pytest.mark.parametrize("precision", TOLERANCES)
@pytest.mark.parametrize("name", CASES)
def test_the_ptx_agrees_with_the_cpu(interpreted, log, name, precision):
    assert_agreement(interpreted, name, precision, ADVECTA_PTX_LOG=str(log))


def test_those_cases_and_the_benchmark_reach_every_kernel(interpreted, log):
    if not log.exists():
        pytest.skip("needs the tests before it")
    options = ["--backend", "cuda", "--cells", 8, "--rounds", 1]
    interpreted("bench", *options, env={"ADVECTA_PTX_LOG": str(log)})
    text = "".join(file.read_text() for file in Path(PTX).glob("*.ptx"))
    # The empty kernel is only loaded, to see whether the GPU can take this build's code.
    missed = set(re.findall(r"\.entry (\w+)", text)) - set(log.read_text().split())
    assert [name for name in missed if "empty_kernel" not in name] == []


@pytest.mark.parametrize(
    ("name", "kernel", "old", "new"),
    [
        ("uniform-D3Q19", "D3Q19ScalarELb0Ef", "sub.ftz.f32", "add.ftz.f32"),
        ("uniform-D2Q9", "D2Q9ScalarELb0Ef", "setp.ge.s32", "setp.lt.s32"),
        ("stored-D3Q7-sparse", "link_kernel.*D3Q7.*Ef.*OperatorE0ELb1", "popc.b32", "not.b32"),
        (
            "bed-D2Q9-dense",
            "link_kernel.*D2Q9.*WeightingE3Ef.*OperatorE0ELb0",
            "mul.ftz.f32",
            "add.ftz.f32",
        ),
        ("bed-D2Q9-dense", "ApplyRulesIf", "setp.ge.s64", "setp.lt.s64"),
        ("reacting", "ReactCellIfLi4", "rcp.rn.f64", "neg.f64"),
        ("bed-D2Q9-dense", "TallyTermsIf", "sub.f64", "add.f64"),
        ("bed-D2Q9-dense", "ProbeCellIf", "add.ftz.f32", "sub.ftz.f32"),
    ],
)
def test_a_changed_instruction_fails(interpreted, folder, name, kernel, old, new):
    changed = 0
    (folder / "ptx").mkdir()
    for file in Path(PTX).glob("*.ptx"):
        pattern = rf"(\.entry (?=\w*{kernel}).*\n(?:(?!\.entry).*\n)*?\s*){old}"
        text, count = re.subn(pattern, rf"\g<1>{new}", file.read_text(), count=1)
        (folder / "ptx" / file.name).write_text(text)
        changed += count
    assert changed == 1
    with pytest.raises(AssertionError) as failure:
        assert_agreement(interpreted, name, "float32", ADVECTA_PTX=str(folder / "ptx"))
    assert "lacks" not in str(failure.value)
    shutil.rmtree(folder / "ptx")
