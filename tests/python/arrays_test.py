"""Arrays where a case could name files."""

import json

import numpy as np
import pytest
from support.package import package

pytestmark = [pytest.mark.usefixtures("folder"), pytest.mark.filterwarnings("ignore")]
CELLS = (10, 7, 5)
x, y, z = np.indices(CELLS)
RAMP = x + 3 * y + 7 * z
POST = (x - 4) ** 2 + (y - 3) ** 2 < 3
STREAM = np.stack([0.05 + 0.002 * y, 0.001 * z, 0 * x], axis=-1)


def case_with(geometry=None, **dye):
    return {
        "domain": {"cells": CELLS},
        "time": {"steps": 20},
        "geometry": geometry,
        "scalars": {"dye": {"diffusivity": 0.05, "scheme": "trt"} | dye},
    }


def read_only(array):
    array.flags.writeable = False
    return array


LAYOUTS = {
    "C": np.ascontiguousarray,
    "Fortran": np.asfortranarray,
    "reversed": lambda a: a[::-1, :, ::-1].copy()[::-1, :, ::-1],
    "with gaps": lambda a: np.repeat(a, 2, axis=1)[:, ::2],
    "read-only": read_only,
}


@pytest.mark.parametrize(
    "dtype", ["u1", "i1", "u2", ">i2", "i4", "u8", "i8", "f2", "f4", ">f8", "g"]
)
def test_any_order_and_type_gives_the_same_field(dtype):
    for layout in LAYOUTS.values():
        case = case_with(layout(POST.astype(dtype)), initial=layout(RAMP.astype(dtype)))
        simulation = package.Simulation(case)
        assert (simulation.field("solid") == POST).all()
        np.testing.assert_allclose(simulation.field("dye"), np.where(POST, 0, RAMP), atol=1e-4)


@pytest.mark.parametrize("cells", [CELLS, CELLS[:2]])
def test_a_vector_comes_back_with_its_component_last(cells):
    velocity = STREAM if len(cells) == 3 else STREAM[:, :, 2, :2]
    flow = {"viscosity": 0.1, "initial": {"velocity": velocity}}
    case = {"time": {"steps": 0}, "flow": flow}
    for source in (package.Simulation(case), package.run(case)):
        assert source.field("velocity").shape == (*cells, 3)
        np.testing.assert_allclose(source.field("velocity")[..., : len(cells)], velocity, atol=1e-7)


@pytest.mark.parametrize("backend", ["cpu", "reference"])
@pytest.mark.parametrize(
    ("key", "array"),
    [("velocity", STREAM), ("diffusivity", 0.02 + 0.001 * RAMP), ("source", 0.01 * x)],
)
def test_arrays_give_what_the_command_gives_from_files(advecta, key, array, backend):
    for name, values in {"solid": POST, "start": RAMP, "other": array}.items():
        np.save(f"{name}.npy", values)
    files = {"initial": {"file": "start.npy"}, key: {"file": "other.npy"}, "scheme": "auto"}
    case = case_with({"file": "solid.npy"}, **files)
    advecta.write_json("a.yaml", case)
    expected = advecta.json("run", "a.yaml", "--backend", backend)

    arrays = {"initial": RAMP, key: {"file": array}, "scheme": "auto"}
    summary = package.run(case_with(POST, **arrays), backend).summary
    assert summary["scalars"] == expected["scalars"] and summary["backend"] == backend


def test_a_scan_takes_the_keys_of_a_file():
    grey = np.where(POST, 200, 20 + RAMP).astype(np.uint8)
    scan = {"file": grey, "fluid": {"below": np.uint8(100)}, "spacing": np.float32(0.5)}
    case = case_with(scan, initial=1, velocity=np.zeros(3)) | {"domain": None}
    total = package.run(case).summary["scalars"]["dye"]["total"]
    assert total == pytest.approx((~POST).sum() / 8, rel=1e-5)


@pytest.mark.parametrize(
    ("dye", "message"),
    [
        ({"initial": RAMP.T}, r"dye.initial: .* \(5, 7, 10\), and the domain needs \(10, 7, 5\)"),
        ({"initial": np.ones((20, 14, 10))}, r"needs \(10, 7, 5\)"),
        ({"initial": RAMP[:, :, 0]}, r"shape \(10, 7\), and"),
        ({"initial": RAMP.ravel()}, r"shape \(350\), and must be indexed \[x, y, z\]"),
        ({"initial": np.ones((0, 7, 5))}, "dye.initial.file: cannot use the array"),
        ({"diffusivity": STREAM}, r"diffusivity.* shape \(10, 7, 5, 3\)"),
        ({"velocity": np.moveaxis(STREAM, -1, 0)}, r"\(3, 10, 7, 5\).*\[x, y, z, component\]"),
        ({"velocity": STREAM[..., :2]}, "2 components"),
        ({"velocity": [x, y, z]}, "numpy.stack"),
        ({"initial": RAMP * 1j}, "real numbers, not complex"),
        ({"initial": np.ma.masked_array(RAMP, POST)}, "masked"),
        ({"initial": np.where(POST, np.nan, RAMP)}, "dye.initial.* not a number at x=3.5, y=2.5"),
        ({"geometry": POST.T}, "geometry: it has 5 x 7 x 10 voxels"),
        ({"diffusivity": float("inf")}, "finite"),
        ({"diffusivity": object()}, "dye.diffusivity: a case cannot hold the type object"),
    ],
)
def test_a_wrong_array_is_refused_and_nothing_is_written(folder, dye, message):
    with pytest.raises(package.InputError, match=message):
        package.run(case_with(**dye))
    assert not list(folder.glob("*.out"))


def test_the_folder_holds_all_that_the_command_needs_to_go_on(advecta, folder):
    case = case_with(POST, initial=RAMP, velocity=STREAM) | {"checkpoint": {"every": 10}}
    straight = package.run(case, set={"time.steps": 60}).summary["scalars"]
    package.run(case, output="first")
    (folder / "first").rename("moved")
    again = ["moved/case.yaml", "--output", "moved", "--restart", "--set", "time.steps=40"]
    assert advecta.json("run", *again)["first_step"] == 20

    case["geometry"] = np.asfortranarray(POST)
    package.run(case, output="moved", restart=True, set={"time.steps": 60})
    assert json.loads((folder / "moved/summary.json").read_text())["scalars"] == straight
    with pytest.raises(package.InputError, match="another case: geometry.file"):
        package.run(case | {"geometry": POST[::-1]}, output="moved", restart=True)


def test_a_new_run_removes_the_arrays_of_the_last_and_no_other(folder):
    package.run(case_with(POST, initial=RAMP), output="a")
    mine = folder / "a/array_0123456789abcdef.npy"
    np.save(mine, RAMP)
    package.run(case_with(initial=2 * RAMP), output="a", overwrite=True)
    (kept,) = set(folder.glob("a/*.npy")) - {mine}
    assert mine.exists() and (np.load(kept) == 2 * RAMP).all()


def test_a_simulation_shares_no_memory_with_its_user():
    start = RAMP.astype(float)
    simulation = package.Simulation(case_with(initial=start))
    start[:] = 0
    simulation.field("dye")[:] = 0
    np.testing.assert_allclose(simulation.field("dye"), RAMP, atol=1e-4)
