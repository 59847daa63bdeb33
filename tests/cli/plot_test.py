"""`advecta plot`."""

import json
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
from matplotlib import colormaps
from support.pages import Page
from support.results import history, wait_for

GREY = [200, 200, 200]
RAMP = """\
domain: {cells: [12, 9, 7]}
time: {steps: 0}
geometry: {formula: x < 3 && y < 2}
scalars: {dye: {diffusivity: 0.1, initial: x + 10 * y + 100 * z}}
"""


def page_of(advecta, name):
    return Page(advecta.folder / advecta.json("plot", name)["file"])


@pytest.mark.parametrize("fields", ["[dye, solid]", "[dye]"])
def test_the_slices_show_the_values_and_the_solid_in_their_places(advecta, fields):
    advecta.run_text(RAMP, f"output.fields={fields}")
    x, y, z = np.indices((12, 9, 7)) + 0.5
    exact = np.where((x < 3) & (y < 2), np.nan, x + 10 * y + 100 * z)
    cuts = {"z = 3.5": exact[:, :, 3], "y = 4.5": exact[:, 4], "x = 6.5": exact[6]}
    figures = page_of(advecta, "a.out").titled("dye")
    for figure, (place, cut) in zip(figures, cuts.items(), strict=True):
        assert place in figure.caption
        cut, (picture, bar) = cut.T[::-1], figure.pictures
        low, high = np.nanmin(cut), np.nanmax(cut)
        expected = colormaps["viridis"]((cut - low) / (high - low), bytes=True)[..., :3]
        expected[np.isnan(cut)] = GREY
        assert np.abs(picture - expected).max() < 20
        assert [float(figure.labels[i]) for i in (-3, -1)] == pytest.approx([low, high], rel=2e-3)
        assert (bar[0, -1] == picture[0, -1]).all()


def test_a_slice_goes_where_there_is_something_to_see(advecta):
    dot = "{gaussian: {center: [9.5, 7.5, 0.5], radius: 1}}"
    advecta.run_text(RAMP, f"scalars.dye.initial={dot}")
    places = [figure.caption.split(",")[0] for figure in page_of(advecta, "a.out").titled("dye")]
    assert places == ["dye. z = 0.5", "dye. y = 7.5", "dye. x = 9.5"]


def test_a_solid_that_conducts_is_hatched(advecta):
    advecta.run_text(RAMP, "scalars.dye.diffusivity={fluid: 0.1, solid: 0.05}")
    picture = page_of(advecta, "a.out").titled("dye")[0].pictures[0]
    grey_share = (picture == GREY).all(axis=2).mean()
    assert grey_share == pytest.approx(6 / (12 * 9) / 4, rel=0.1)


def test_the_page_has_the_curves_the_summary_and_the_warnings(advecta, folder):
    limit = ["--set", "time={steps: 600, until_steady: 1e-9}"]
    hint = advecta("run", "coupled.yaml", "--output", "my run", *limit).stdout.splitlines()[-3]
    advecta(*shlex.split(hint.split(": advecta ")[1]))
    page = Page(folder / "my run/report.html")
    summary = json.loads((folder / "my run/summary.json").read_text())
    assert summary["warnings"] and all(warning in page.text for warning in summary["warnings"])
    assert f"{summary['porosity']:.6g}" in page.text
    for title in [
        "heat",
        "|velocity|",
        "density",
        "vorticity about z",
        "flow: change",
        "heat: probes",
    ]:
        assert page.titled(title), title
    assert page.titled("heat: fluxes")[0].legend == ["x-", "x+", "y+"]

    rows = history(folder / "my run")
    (curve,) = page.titled("heat: breakthrough")[0].curves
    assert np.corrcoef(curve[:, 0], rows["time"])[0, 1] > 0.99999
    assert np.corrcoef(curve[:, 1], rows["heat.outlet.x+"])[0, 1] < -0.99999

    assert not page.tags & {"script", "link", "img", "iframe"}
    assert all(value.startswith("data:") for key, value in page.attributes if key == "href")


def test_fluxes_in_si_units_fill_their_plot(advecta):
    advecta.run_text("""
domain: {cells: [16, 4, 4], spacing: 1e-6}
time: {end: 0.1}
scalars: {salt: {diffusivity: 1e-9, boundaries: {x-: {value: 1e-6}, x+: {value: 0}}}}
""")
    inflow = page_of(advecta, "a.out").titled("salt: fluxes")[0].curves[0]
    assert np.ptp(inflow[:, 1]) > 100


def test_names_stay_text(advecta, folder):
    name = '=<script>alert("a,b")</script>.&amp;é'
    walls = {"x-": {"value": 1}, "x+": "outflow"}
    scalar = {"diffusivity": 0.1, "velocity": [0.05, 0], "boundaries": walls}
    case = {"domain": {"cells": [8, 8]}, "time": {"steps": 100}, "scalars": {name: scalar}}
    advecta.write_json("a.yaml", case | {"output": {"probes": {"<u>p": [1, 1]}}})
    advecta("run", "a.yaml", "--output", "<em>")
    page = page_of(advecta, "<em>")
    assert not page.tags & {"script", "u", "em"}
    assert page.titled(name) and page.titled(f"{name}: breakthrough") and "<em>" in page.text
    assert page.titled(f"{name}: probes")[0].legend == ["<u>p"]


def test_a_run_that_is_still_going(advecta, folder):
    run = advecta.start("run", "coupled.yaml", "--set", "time.steps=1e8", "--quiet")
    try:
        wait_for(folder / "coupled.out/fields_00000040.vti")
        for _ in range(3):
            page = page_of(advecta, "coupled.out")
            assert "has not finished" in page.text and "of 100000000" in page.text
            assert page.titled("heat") and page.titled("heat: breakthrough")
        assert run.poll() is None
    finally:
        run.kill()
        run.communicate()


def test_the_output_of_release_1(advecta, folder):
    shutil.copytree(Path(__file__).parents[1] / "data/checkpoint-1", folder / "old")
    page = page_of(advecta, "old")
    assert page.titled("heat: fluxes") and page.titled("|velocity|")
    assert (page.titled("heat")[0].pictures[0] == GREY).all(axis=2).any()


def test_the_pieces_of_several_ranks_give_the_same_pictures(advecta):
    if not advecta.json("info")["build"]["mpi"]:
        pytest.skip("built without MPI")
    advecta("run", "dot.yaml", "--output", "one")
    advecta.on_ranks(2)("run", "dot.yaml", "--output", "two")
    one, two = (page_of(advecta, name).titled("dye") for name in ("one", "two"))
    assert len(one) >= 3
    for a, b in zip(one, two, strict=True):
        assert (a.pictures[0] == b.pictures[0]).all()


def test_removed_frames_and_half_a_row_do_no_harm(advecta, folder):
    advecta("run", "dot.yaml")
    (folder / "dot.out/fields_00000025.vti").unlink()
    with (folder / "dot.out/history.csv").open("a") as file:
        file.write("30,30,1")
    page = page_of(advecta, "dot.out")
    assert "At t = 20." in page.text and len(page.titled("dye: total")[0].curves[0]) == 4
    advecta("run", "dot.yaml", "--overwrite", "--set", "output.fields=[]")
    assert "no frame" in page_of(advecta, "dot.out").text


@pytest.mark.parametrize(
    "name", ["summary.json", "history.csv", "fields.pvd", "fields_00000025.vti"]
)
def test_a_damaged_file_is_named(advecta, folder, name):
    advecta("run", "dot.yaml")
    file = folder / "dot.out" / name
    file.write_bytes(file.read_bytes()[:100] + b"x\n")
    assert name in advecta("plot", "dot.out", code=2).stderr


def test_a_folder_without_a_run_is_refused(advecta):
    assert "no folder" in advecta("plot", "dot.yaml", code=2).stderr
    assert "no results" in advecta("plot", ".", code=2).stderr


def test_only_our_own_page_is_ever_replaced_or_removed(advecta, folder):
    page = folder / "dot.out/report.html"
    advecta("run", "dot.yaml")
    advecta("plot", "dot.out")
    advecta("plot", "dot.out")
    advecta("run", "dot.yaml", "--overwrite")
    assert not page.exists()
    page.write_text("mine")
    advecta("run", "dot.yaml", "--overwrite")
    assert "move it" in advecta("plot", "dot.out", code=2).stderr
    assert page.read_text() == "mine"
