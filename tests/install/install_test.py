"""The installed forms, away from the checkout and its build folder."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from conftest import BUILD

ROOT = Path(__file__).parents[2]
# radius² / (radius² + 4 · diffusivity · time)
EXACT_PEAK = 25 / (25 + 4 * 0.01 * 400)


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module", params=["cmake", "deb"])
def prefix(request, tmp_path_factory):
    """Moved after it was installed, so that no path in it can be absolute."""
    folder = tmp_path_factory.mktemp("installed")
    if request.param == "cmake":
        run("cmake", "--install", BUILD, "--prefix", folder / "usr")
    else:
        run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", folder, cwd=folder)
        (package,) = folder.glob("advecta_*.deb")
        assert "libvtk9" in run("dpkg-deb", "--field", package, "Depends")
        run("dpkg-deb", "--extract", package, folder)
    return (folder / "usr").rename(folder / "moved")


def peak_of_the_example(folder, *options):
    source = shutil.copytree(Path(__file__).parent / "example", folder / "source")
    run("cmake", "-S", source, "-B", folder / "build", "-G", "Ninja", *options)
    run("cmake", "--build", folder / "build")
    return float(run(folder / "build/tide"))


def test_the_program_runs_the_main_job_without_the_checkout(prefix, tmp_path):
    program = prefix / "bin/advecta"
    assert str(ROOT) not in run("ldd", program) + run("readelf", "--dynamic", program)
    run(program, "init", "dot", cwd=tmp_path)
    shorter = ["--set", "time.steps=20", "--set", "scalars.dye.scheme=cubic-2"]
    summary = json.loads(run(program, "run", "dot.yaml", *shorter, "--json", cwd=tmp_path))
    assert summary["scalars"]["dye"]["error_l2"] < 1e-2
    assert (tmp_path / summary["open"]).exists()


def test_the_public_headers_need_only_the_standard_library(prefix):
    headers = sorted(prefix.glob("include/**/*.hpp"))
    assert [header.name for header in headers] == ["advecta.hpp", "error.hpp"]
    for header in headers:
        for name in re.findall(r"#include (.*)", header.read_text()):
            assert re.fullmatch(r'<\w+>|"advecta/error.hpp"', name)


def test_a_program_builds_with_find_package(prefix, tmp_path):
    peak = peak_of_the_example(tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert peak == pytest.approx(EXACT_PEAK, rel=5e-3)


@pytest.mark.skipif(
    not os.environ.get("ADVECTA_TEST_FETCH"),
    reason="it builds the engine again; set ADVECTA_TEST_FETCH=1",
)
def test_a_program_builds_with_fetch_content(tmp_path):
    peak = peak_of_the_example(tmp_path, f"-DADVECTA_REPOSITORY={ROOT.as_uri()}")
    assert peak == pytest.approx(EXACT_PEAK, rel=5e-3)
