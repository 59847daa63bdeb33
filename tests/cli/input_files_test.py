"""Geometry and fields from other programs' files."""

import os
import re
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from PIL import Image
from scipy.spatial import ConvexHull
from support.file_cases import DYE, write_case
from support.images import box, field, frames, octahedron, read_image, write_image, write_stl

SCAN = np.random.default_rng(1).choice([0, 85, 170], size=(4, 5, 7)).astype(np.uint8)


@pytest.fixture
def run(advecta):
    def run_case(command="run", code=0, **case):
        write_case(advecta, case)
        options = ["--overwrite", "--quiet"] if command == "run" else []
        if code != 0:
            return advecta(command, "case.yaml", *options, code=code).stderr
        return advecta.json(command, "case.yaml", *options)

    return run_case


def write_tiff(file, pages, **options):
    first, *rest = map(Image.fromarray, pages)
    first.save(file, save_all=True, append_images=rest, **options)


def write_scan(folder, form):
    """The keys that read it back."""
    if form == "slices":
        (folder / "slices").mkdir()
        for z, page in enumerate(SCAN):
            write_tiff(folder / f"slices/z{8 + z}.tif", [page])
        return {"file": "slices"}
    if form == "raw":
        (folder / "scan.raw").write_bytes(b"header" + SCAN.astype(">i2").tobytes() + b"trailer")
        layout = {"cells": [7, 5, 4], "type": "int16", "offset": 6, "byte_order": "big"}
        return {"file": "scan.raw"} | layout
    if form == "vti":
        write_image(folder / "scan.vti", {"phase": SCAN}, on_cells=True)
        return {"file": "scan.vti"}
    pages = {"8": SCAN, "16": SCAN.astype(np.uint16), "1": SCAN > 0}[form]
    write_tiff(folder / "scan.TIF", pages, compression="tiff_adobe_deflate")
    return {"file": "scan.TIF"}


@pytest.mark.parametrize("form", ["8", "16", "1", "slices", "raw", "vti"])
def test_a_scan_is_neither_flipped_nor_shifted(run, folder, form):
    run(geometry=write_scan(folder, form))
    np.testing.assert_array_equal(field(folder / "case.out", "solid"), SCAN != 0)
    assert read_image(frames(folder / "case.out")[0]).GetOrigin() == (0.5, 0.5, 0.5)


def test_a_scan_can_be_refined_cropped_and_have_two_fluids(run, folder):
    geometry = write_scan(folder, "8") | {"fluid": [0, 170]}
    run(geometry=geometry, domain={"cells": [14, 10, 8]})
    doubled = np.kron(SCAN == 85, np.ones((2, 2, 2)))
    np.testing.assert_array_equal(field(folder / "case.out", "solid"), doubled)
    run(geometry=geometry | {"spacing": 1}, domain={"cells": [3, 3, 2], "origin": [4, 1, 2]})
    np.testing.assert_array_equal(field(folder / "case.out", "solid"), SCAN[2:, 1:4, 4:] == 85)
    assert "distort" in run(code=2, geometry=geometry, domain={"cells": [7, 7, 7]})


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("offset", [0, 0.5])
def test_vertices_on_grid_lines_lose_no_voxel(run, folder, binary, offset):
    corners = np.array([[1, 2, 3], [5, 5, 5], [5, 2, 3], [7, 4, 8]]) + offset
    write_stl(folder / "two.stl", np.vstack([box(*corners[:2]), box(*corners[2:])]), binary)
    geometry = {"file": "two.stl", "fluid": "inside", "scale": 0.1}
    result = run("check", geometry=geometry, domain={"cells": [9, 9, 9], "spacing": 0.1})
    assert result["fluid_cells"] == 4 * 3 * 2 + 2 * 2 * 5


def test_rays_through_vertices_and_edges_count_once(run, folder):
    write_stl(folder / "gem.stl", octahedron([0, 0, 0], 3.5), binary=True)
    run(geometry={"file": "gem.stl", "translate": [4.5] * 3}, domain={"cells": [9, 9, 9]})
    distance = np.abs(np.indices((9, 9, 9)) - 4).sum(axis=0)
    np.testing.assert_array_equal(field(folder / "case.out", "solid"), distance <= 3)


def test_an_open_mesh_is_refused_with_its_open_edges(run, folder):
    write_stl(folder / "lid.stl", box([0, 0, 0], [1, 1, 1])[1:], binary=False)
    assert "3 open edges" in run(code=2, geometry={"file": "lid.stl"}, domain={"spacing": 0.1})


@pytest.mark.parametrize("name", ["scan.TIF", "scan.raw", "a.vti", "a.vtk", "a.stl", "b.stl"])
@pytest.mark.parametrize("damage", ["cut", "foreign", "empty"])
def test_a_damaged_file_gets_one_clear_message(run, folder, name, damage):
    geometry = write_scan(folder, "raw" if "raw" in name else "8") | {"file": name}
    if name.startswith("a.vt"):
        write_image(folder / name, {"phase": np.random.default_rng(2).random((9, 9, 9))})
    elif "stl" in name:
        write_stl(folder / name, box([0, 0, 0], [3, 3, 3]), binary=name == "a.stl")
    content = (folder / name).read_bytes()
    damaged = {"cut": content[: len(content) * 2 // 3], "foreign": b"<html>\n" * 9, "empty": b""}
    (folder / name).write_bytes(damaged[damage])
    message = run(code=2, geometry=geometry, domain={"spacing": 1})
    assert message.count("\n") == 1
    assert f"geometry.file: cannot use {name}: it " in message


@pytest.mark.parametrize("name", ["u.vti", "u.vtk"])
@pytest.mark.parametrize("on_cells", [False, True])
def test_fields_are_resampled_where_the_grid_differs(run, folder, name, on_cells):
    origin, spacing = np.array([1, 2, 3]), np.array([1, 2, 0.5])
    points = (
        origin + (np.indices((12, 4, 6)).transpose(1, 2, 3, 0)[..., ::-1] + on_cells / 2) * spacing
    )
    arrays = {"c": points @ [1.0, 10, 100], "U": 1e-3 * points[..., [1, 2, 0]]}
    write_image(folder / name, arrays, origin, spacing, on_cells)
    sources = {"initial": {"file": name, "array": "c"}}
    flow = {"viscosity": 0.1, "scheme": "bgk", "initial": {"velocity": {"file": name}}}
    domain = {"cells": [4, 5, 6], "spacing": 0.7, "origin": [2, 3.5, 4]}
    run(domain=domain, scalars={"dye": DYE | sources}, flow=flow, precision="float64")
    centres = domain["origin"] + 0.7 * (
        np.indices((6, 5, 4)).transpose(1, 2, 3, 0)[..., ::-1] + 0.5
    )
    np.testing.assert_allclose(field(folder / "case.out", "dye"), centres @ [1, 10, 100])
    np.testing.assert_allclose(
        field(folder / "case.out", "velocity"), 1e-3 * centres[..., [1, 2, 0]]
    )

    outside = domain | {"origin": [9, 3.5, 4]}
    assert "does not cover" in run(code=2, domain=outside, scalars={"dye": DYE | sources})
    sources["initial"]["array"] = "C"
    assert "it has: c (1), U (3)" in run(code=2, scalars={"dye": DYE | sources})


def test_a_steady_flow_can_be_computed_once_and_reused(run, advecta, folder):
    flow = {"viscosity": 1e-6, "force": [0.01, 0], "boundaries": {"y-": "wall", "y+": "wall"}}
    dye = {"diffusivity": 1e-7, "initial": "exp(-((x - 4e-4) / 2e-4)^2)"}
    dye["boundaries"] = {"y-": "no_flux", "y+": "no_flux"}
    geometry = {"formula": "(x - 1e-3)^2 + (y - 4e-4)^2 < 4e-8"}
    domain = {"cells": [40, 20], "spacing": 5e-5}
    run(domain=domain, geometry=geometry, flow=flow, scalars={}, time={"until_steady": 1e-5})
    last = list(frames(folder / "case.out").values())[-1].rename(folder / "flow.vti")

    time = {"end": 0.5, "step": 2e-4}
    reused = {"velocity": {"file": last.name, "array": "velocity"}}
    solid = {"file": last.name, "array": "solid"}
    assert run("check", geometry=solid, scalars={"dye": dye | reused}, time=time)["warnings"] == []
    run(geometry=solid, scalars={"dye": dye | reused}, time=time)
    from_file = field(folder / "case.out", "dye")
    (folder / "elsewhere").mkdir()
    advecta("run", (folder / "case.out/case.yaml").rename(folder / "elsewhere/again.yaml"))
    np.testing.assert_array_equal(field(folder / "again.out", "dye"), from_file)

    flow["initial"] = reused
    run(geometry=solid, flow=flow, scalars={"dye": dye | {"velocity": "flow"}}, time=time)
    np.testing.assert_allclose(field(folder / "case.out", "dye"), from_file, atol=2e-3)


@pytest.fixture
def data():
    folder = Path(os.environ.get("ADVECTA_DATA", Path(__file__).parents[3] / "shared/data"))
    if not (folder / "ketton.zip").exists():
        pytest.skip("ADVECTA_DATA names no folder with the public data sets")
    return folder


def test_ketton_limestone_as_tiff_and_as_raw_voxels(run, folder, data):
    with ZipFile(data / "ketton.zip") as archive:
        name = archive.extract(archive.namelist()[0], folder)
    raw = {"cells": [256] * 3, "offset": 181}
    for geometry in [{"file": name}, {"file": name} | raw]:
        run(geometry=geometry, output={"fields": ["solid"]})
        pore = field(folder / "case.out", "solid") == 0
        assert pore.sum() == 2_128_392
        shares = [pore[0].mean(), pore[:, 0].mean(), pore[:, :, 0].mean()]
        assert shares == pytest.approx([0.13126, 0.07004, 0.11745], abs=1e-5)


def test_real_meshes_fill_their_volume(run, data):
    geometry = {"file": str(data / "icosahedron.stl"), "fluid": "inside"}
    cells = run("check", geometry=geometry, domain={"spacing": 0.03})["fluid_cells"]
    assert cells * 0.03**3 == pytest.approx(17.454, rel=5e-3)
    # It is convex, so the centres inside are those behind all its faces.
    corners = re.findall(r"vertex\s+(.*)", (data / "icosahedron.stl").read_text())
    hull = ConvexHull(np.loadtxt(corners))
    centres = hull.min_bound + 0.03 * (np.indices((108,) * 3).reshape(3, -1).T + 0.5)
    assert cells == (centres @ hull.equations[:, :3].T < -hull.equations[:, 3]).all(axis=1).sum()

    facets = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("extra", "<u2")])
    corners = np.fromfile(data / "menger.stl", facets, offset=84)["corners"].astype(float)
    spacing = float(np.ptp(corners[..., 0])) / 54
    geometry["file"] = str(data / "menger.stl")
    cells = run("check", geometry=geometry, domain={"spacing": spacing})["fluid_cells"]
    assert cells * spacing**3 == pytest.approx(abs(np.linalg.det(corners).sum()) / 6, rel=1e-5)


def test_a_measured_velocity_is_read_and_its_divergence_is_warned_of(run, data):
    dye = {"diffusivity": 0.5, "scheme": "bgk", "velocity": {"file": str(data / "carotid.vtk")}}
    result = run("check", scalars={"dye": dye}, time={"end": 2})
    assert result["cells"] == [76, 49, 45]
    assert result["scalars"]["dye"]["lattice_speed"] / result["time_step"] == pytest.approx(
        22.69, abs=0.01
    )
    assert "had to change by" in result["warnings"][0]
    as_it_is = run("check", scalars={"dye": dye | {"divergence_free": False}}, time={"end": 2})
    assert "will pile up" in as_it_is["warnings"][0]
