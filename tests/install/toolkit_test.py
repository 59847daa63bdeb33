"""Which CUDA toolkit the configuration takes, and what it does with one that does not work."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).parents[2]


def broken_nvcc(folder, complaint):
    folder.mkdir()
    program = folder / "nvcc"
    program.write_text(f"#!/bin/sh\necho {complaint} >&2\nexit 1\n")
    program.chmod(0o755)
    return program


def configure(folder, **variables):
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(trial NONE)\nset(ADVECTA_CUDA ON)\n"
        f'include("{ROOT}/cuda/toolkit.cmake")\n'
    )
    environment = {"PATH": os.environ["PATH"]} | variables
    command = ["cmake", "-G", "Ninja", "-S", folder, "-B", folder / "build"]
    result = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    return " ".join((result.stdout + result.stderr).split())


def test_a_toolkit_on_the_path_that_rejects_the_compiler_leaves_a_cpu_build(tmp_path):
    nvcc = broken_nvcc(tmp_path / "a", "unsupported GNU version")
    said = configure(tmp_path, PATH=f"{nvcc.parent}:{os.environ['PATH']}")
    assert "for the CPU only" in said
    assert "unsupported GNU version" in said
    assert "later): OFF" in said


def test_cudacxx_comes_before_the_path(tmp_path):
    on_path = broken_nvcc(tmp_path / "a", "from_path")
    named = broken_nvcc(tmp_path / "b", "from_cudacxx")
    said = configure(tmp_path, PATH=f"{on_path.parent}:{os.environ['PATH']}", CUDACXX=str(named))
    assert "from_cudacxx" in said
    assert "from_path" not in said
