"""The walks of the manual, as their pages give them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import tifffile
from conftest import BUILD
from scipy import ndimage, sparse
from scipy.sparse.linalg import cg
from support.package import FOLDER, finish, package, start_python
from support.pages import Page

ROOT = Path(__file__).parents[2]
VOXEL = 10e-6


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def walk(page, name, scratch, warnings=0):
    """Runs the page's commands. Returns their folder, and what they printed."""
    files = [file for file in (ROOT / "cases" / name).iterdir() if file.suffix in (".py", ".yaml")]
    for shown in blocks(page, "yaml") + blocks(page, "python"):
        assert any(shown in file.read_text() for file in files), shown
    folder = scratch / "cases" / name
    folder.mkdir(parents=True)
    for file in files:
        shutil.copy(file, folder)
    path = f"{BUILD}:{Path(sys.executable).parent}:{os.environ['PATH']}"
    done = subprocess.run(
        ["bash", "-ec", "".join(blocks(page, "sh"))],
        cwd=scratch,
        env=os.environ | {"PATH": path, "PYTHONPATH": str(FOLDER)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and done.stderr.lower().count("warning") == warnings, done.stderr
    return folder, done.stdout


def assert_the_page_says(page, found):
    stated = dict(re.findall(r"^\| `(\S+)` \| (\S+) \|", (ROOT / page).read_text(), re.MULTILINE))
    assert stated
    for key, value in stated.items():
        assert found[key] == pytest.approx(float(value), rel=0.03), key


def tortuosity_by_finite_volumes(pores):
    labels = ndimage.label(pores)[0]
    joined = np.isin(labels, np.intersect1d(labels[0], labels[-1])) & pores
    number = np.cumsum(joined).reshape(joined.shape) - 1
    size = joined.sum()
    links = sparse.csr_array((size, size))
    for axis in range(3):
        cells, numbers = np.moveaxis(joined, axis, 0), np.moveaxis(number, axis, 0)
        both = cells[:-1] & cells[1:]
        pairs = (numbers[:-1][both], numbers[1:][both])
        links += sparse.coo_array((np.ones(both.sum()), pairs), (size, size))
    links += links.T
    inlet, outlet = (2.0 * np.bincount(number[x][joined[x]], minlength=size) for x in (0, -1))
    value = cg(sparse.diags_array(links.sum(0) + inlet + outlet) - links, inlet, rtol=1e-8)[0]
    return pores.mean() / (outlet @ value * len(pores) / pores[0].size)


def check_the_properties(folder, found):
    pores = tifffile.imread(folder / "sand.tif").T < 20000
    assert found["porosity"] == pytest.approx(pores.mean(), abs=5e-5)
    assert found["tortuosity"] == pytest.approx(tortuosity_by_finite_volumes(pores), rel=2e-3)
    # Kozeny and Carman's rule for grains of this size is good to some tens of percent.
    rule = pores.mean() ** 3 * (11 * VOXEL) ** 2 / (180 * (1 - pores.mean()) ** 2)
    assert rule / 2 < found["permeability"] < 2 * rule


def test_from_a_scan_to_a_breakthrough_curve(tmp_path, advecta):
    folder, printed = walk("docs/walk-scan.md", "scan", tmp_path, warnings=1)
    rows = re.findall(r"^(porosity|permeability|tortuosity)(?: \(m²\))? +(\d\S*)", printed, re.M)
    found = {name: float(value) for name, value in rows}
    assert_the_page_says("docs/walk-scan.md", found)
    # The second run has walls at its sides, and the first has none that brake.
    tracer = package.Result(folder / "breakthrough.out")
    between_walls = tracer.summary["flow"]["permeability"]
    check_the_properties(folder, found | {"permeability": between_walls})
    assert between_walls < found["permeability"] < 2 * between_walls
    time, outlet = tracer.history["time"], tracer.history["tracer.outlet.x+"]
    assert outlet[0] == 0 and np.all(np.diff(outlet) > -1e-6) and 0.9 < outlet[-1] <= 1
    # What has not come out is in the pores, but for the little that diffused in.
    rate = -tracer.history["tracer.flux.x+"][-1] / outlet[-1]
    held = rate * np.trapezoid(1 - outlet, time)
    assert held == pytest.approx(tracer.history["tracer.total"][-1], rel=0.06)
    assert rate == pytest.approx(tracer.summary["flow"]["flux.x-"] / 998, rel=5e-3)
    assert Page(folder / "breakthrough.out/report.html").titled("tracer: breakthrough")

    # The README's case differs only in its scan.
    (shown,) = blocks("README.md", "yaml")
    assert shown == (ROOT / "tools/cases/ketton.yaml").read_text()
    (folder / "rock.yaml").write_text(shown)
    sand = json.dumps({"file": "sand.tif", "fluid": {"below": 20000}, "spacing": VOXEL})
    advecta("check", folder / "rock.yaml", "--set", f"geometry={sand}")


def refined(page, name, scratch):
    """Checks the page's table. Returns the walk's folder, and each result with its uncertainty."""
    folder, printed = walk(page, name, scratch)
    rows = re.findall(r"^(\S+) +(\S+) ± ([^,\s]+)", printed, re.MULTILINE)
    found = {key: (float(value), float(spread)) for key, value, spread in rows}
    assert_the_page_says(page, {key: value for key, (value, _) in found.items()})
    return folder, found


def test_a_heat_sink(tmp_path):
    folder, found = refined("docs/walk-heat-sink.md", "heat-sink", tmp_path)
    rise, spread = found["T.outlet.x+"]
    assert rise == pytest.approx(1e5 * 4.8e-3 * 1.2e-3 / (4.18e6 * 1e-8), abs=spread)
    # The duct of 0.8 mm by 1.2 mm has f Re = 14.712 (Shah and London, 1978).
    drop, spread = found["flow.pressure.x-"]
    speed = 1e-8 / 0.96e-6
    assert drop == pytest.approx(2 * 14.712 * 998e-6 * speed * 4.8e-3 / 0.96e-3**2, abs=spread)
    assert "22.7" in (folder / "sink.out/report.html").read_text()


def test_a_mixer(tmp_path):
    folder, found = refined("docs/walk-mixer.md", "mixer", tmp_path)
    finer = {"domain": {"cells": [576, 128], "spacing": 6.25e-6}}
    summary = package.run(folder / "baffles.yaml", set=finer, output=folder / "finer").summary
    variation, spread = found["dye.variation.x+"]
    assert variation == pytest.approx(summary["scalars"]["dye"]["variation.x+"], abs=spread)


def test_from_a_cfd_result_to_a_pollutant(tmp_path):
    folder, _ = walk("docs/walk-wind.md", "wind", tmp_path)
    result = package.Result(folder / "plume.out")
    smoke = result.summary["scalars"]["smoke"]
    assert smoke["flux.x+"] == pytest.approx(-0.01, rel=0.01) and smoke["min"] >= 0
    # A point source over flat ground in a uniform wind gives this at the ground, 420 m on.
    plume = 0.01 / (2 * np.pi * 3 * 420) * np.exp(-3.5 * 25**2 / (4 * 3 * 420))
    assert smoke["probe.village"] == pytest.approx(plume, rel=0.25)
    hill = result.field("solid").sum() * 6**3
    assert hill == pytest.approx(55 * np.pi * 80**2, rel=0.1)
    assert_the_page_says("docs/walk-wind.md", smoke)
    assert Page(folder / "plume.out/report.html").titled("smoke: probes")


def test_a_sweep_over_the_peclet_number(tmp_path):
    folder, printed = walk("docs/walk-python.md", "scan", tmp_path, warnings=1)
    check_the_properties(folder, {k: float(v) for k, v in map(str.split, printed.splitlines())})
    curves = [
        package.Result(folder / f"case-{n}.out").history["tracer.outlet.x+"] for n in (3, 4, 5)
    ]
    early, late = ([curve[i] for curve in curves] for i in (len(curves[0]) // 4, -1))
    assert early == sorted(early) and late == sorted(late, reverse=True)
    assert (folder / "sweep.png").exists()


def test_the_examples_of_the_reference_page(tmp_path):
    printed, _ = finish(start_python("".join(blocks("docs/python.md", "python")), tmp_path))
    assert float(printed.split()[0]) == pytest.approx(16 * 24 * 24, rel=1e-5)
