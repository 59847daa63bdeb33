"""Results of CFD programs as velocity, geometry and initial field."""

import numpy as np
import pytest
from support.file_cases import DYE, frame_of, refusal_of, report_of, write_case
from support.images import field, read_image, write_image
from vtkmodules import vtkIOLegacy, vtkIOParallelXML, vtkIOXML
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkRectilinearGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkCellCenters, vtkThreshold
from vtkmodules.vtkFiltersGeneral import vtkDataSetTriangleFilter, vtkRectilinearGridToPointSet

Z, Y, X = np.indices((4, 6, 8)) + 0.5
STRETCHED = [8 * np.linspace(0, 1, 6) ** 1.5, np.array([0.0, 1, 4, 6]), np.array([0.0, 3, 4])]
DOMAIN = {"spacing": 1}


def linear(x, y, z):
    return 1 + x - 2 * y + 3 * z


def add(data, name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values, float), deep=True)
    array.SetName(name)
    data.AddArray(array)


def filtered(make_filter, data):
    step = make_filter()
    step.SetInputDataObject(data)
    step.Update()
    return step.GetOutput()


def rectilinear(lines):
    grid = vtkRectilinearGrid()
    grid.SetDimensions([len(line) for line in lines])
    for axis, line in zip("XYZ", lines, strict=True):
        getattr(grid, f"Set{axis}Coordinates")(numpy_to_vtk(line, deep=True))
    return grid


def centres(grid):
    return vtk_to_numpy(filtered(vtkCellCenters, grid).GetPoints().GetData()).T


def write(file, make_writer, data):
    writer = make_writer()
    writer.SetFileName(str(file))
    writer.SetInputData(data)
    writer.Write()


def initial_from(advecta, name):
    return frame_of(
        advecta, "dye", domain=DOMAIN, scalars={"dye": DYE | {"initial": {"file": name}}}
    )


FORMS = {
    "a.vtr": (None, vtkIOXML.vtkXMLRectilinearGridWriter),
    "a.vts": (vtkRectilinearGridToPointSet, vtkIOXML.vtkXMLStructuredGridWriter),
    "a.vtu": (vtkDataSetTriangleFilter, vtkIOXML.vtkXMLUnstructuredGridWriter),
    "a.pvtr": (None, vtkIOParallelXML.vtkXMLPRectilinearGridWriter),
    "a.pvts": (vtkRectilinearGridToPointSet, vtkIOParallelXML.vtkXMLPStructuredGridWriter),
    "a.pvtu": (vtkAppendFilter, vtkIOParallelXML.vtkXMLPUnstructuredGridWriter),
    "rectilinear.vtk": (None, vtkIOLegacy.vtkRectilinearGridWriter),
    "structured.vtk": (vtkRectilinearGridToPointSet, vtkIOLegacy.vtkStructuredGridWriter),
    "unstructured.vtk": (vtkAppendFilter, vtkIOLegacy.vtkUnstructuredGridWriter),
}


@pytest.mark.parametrize("name", FORMS)
def test_a_linear_field_comes_through_unless_the_file_is_cut_short(advecta, folder, name):
    grid = rectilinear(STRETCHED)
    add(grid.GetPointData(), "c", linear(*np.meshgrid(*STRETCHED, indexing="ij")).T.ravel())
    convert, make_writer = FORMS[name]
    write(folder / name, make_writer, filtered(convert, grid) if convert else grid)
    np.testing.assert_allclose(initial_from(advecta, name), linear(X, Y, Z), atol=1e-4)
    largest = max(
        folder.glob("*vt*"), key=lambda file: file.stat().st_size * (".p" not in file.name)
    )
    largest.write_bytes(largest.read_bytes()[: -largest.stat().st_size // 5])
    scalars = {"dye": DYE | {"initial": {"file": name}}}
    assert f"cannot use {name}: " in refusal_of(advecta, domain=DOMAIN, scalars=scalars)


def test_a_finer_source_is_averaged(advecta, folder):
    """The middle third of each cell holds 3, and the rest 0."""
    grid = rectilinear([np.linspace(0, side, 3 * side + 1) for side in (8, 6, 4)])
    add(grid.GetCellData(), "c", 3 * (abs(centres(grid)[0] % 1 - 0.5) < 0.1))
    write(folder / "a.vtu", vtkIOXML.vtkXMLUnstructuredGridWriter, filtered(vtkAppendFilter, grid))
    np.testing.assert_allclose(initial_from(advecta, "a.vtu"), 1, atol=1e-6)


def test_one_file_gives_geometry_and_velocity(advecta, folder):
    grid = rectilinear([np.arange(side + 1.0) for side in (8, 6, 4)])
    x, y, _ = centres(grid)
    add(grid.GetCellData(), "step", (x < 3) & (y < 2))
    add(grid.GetCellData(), "U", np.outer(y, [0, 0, 0.01]))
    cut = vtkThreshold()
    cut.SetInputData(grid)
    cut.SetInputArrayToProcess(0, 0, 0, 1, "step")
    cut.SetUpperThreshold(0.5)
    cut.Update()
    write(folder / "a.vtu", vtkIOXML.vtkXMLUnstructuredGridWriter, cut.GetOutput())
    case = {"domain": DOMAIN, "scalars": {"dye": DYE | {"velocity": {"file": "a.vtu"}}}}
    np.testing.assert_array_equal(frame_of(advecta, "solid", **case), (X < 3) & (Y < 2))
    report = report_of(advecta, **case)
    assert (report["cells"], report["box"]) == (168, [[0, 8], [0, 6], [0, 4]])
    assert report["range"] == pytest.approx([0.005, 0.055])


def test_a_series_is_interpolated_between_its_frames(advecta, emulated, folder):
    """A dot moves by the integral of the speed, which the trapezoid rule gives exactly."""
    times, speeds = [0, 40, 120], [0.0, 0.1, 0.02]
    for time, speed in zip(times, speeds, strict=True):
        velocity = np.tile([speed, 0, 0], (8, 2, 40, 1))
        write_image(folder / f"u{time}.vti", {"U": velocity}, on_cells=True)
    entries = "".join(f'<DataSet timestep="{time}" file="u{time}.vti"/>' for time in times)
    text = f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>'
    (folder / "u.pvd").write_text(text)
    dye = {"diffusivity": 0.02, "velocity": {"file": "u.pvd"}, "initial": "exp(-(x - 14)^2 / 12)"}
    write_case(advecta, {"time": {"end": 120, "step": 0.5}, "scalars": {"dye": dye}})
    for program, backend in (
        (advecta, "cpu"),
        (emulated, "cuda"),
        (advecta, "reference"),
        (advecta.on_ranks(2), "cpu"),
    ):
        program("run", "case.yaml", "--overwrite", "--backend", backend)
        row = field(folder / "case.out", "dye")[0, 0]
        centre = np.average(np.arange(40) + 0.5, weights=row)
        assert centre - 14 == pytest.approx(np.trapezoid(speeds, times), rel=0.01)
    advecta(
        "run", "case.yaml", "--overwrite", "--set", "time.end=60", "--set", "checkpoint.every=60"
    )
    advecta("run", "case.yaml", "--restart")
    np.testing.assert_allclose(field(folder / "case.out", "dye")[0, 0], row, atol=1e-5)


def test_a_field_may_be_one_frame_of_a_series(advecta, folder):
    advecta("run", "dot.yaml")

    def case_with(frame):
        initial = {"file": "dot.out/fields.pvd", "frame": frame}
        return {"dye": DYE | {"initial": initial}}

    for frame, step in [(1, 10), ("last", 25)]:
        image = read_image(folder / f"dot.out/fields_{step:08}.vti")
        expected = vtk_to_numpy(image.GetPointData().GetArray("dye"))
        found = frame_of(advecta, "dye", scalars=case_with(frame))
        np.testing.assert_allclose(found.ravel(), expected, atol=1e-6)
    write_case(advecta, {"scalars": case_with(4)})
    assert "frame: must be at most 3" in advecta("check", "case.yaml", code=2).stderr


def test_a_domain_from_a_file_is_covered_by_it(advecta, folder):
    write_image(folder / "a.vti", {"c": np.ones((3, 5, 7))}, spacing=(0.3, 0.7, 1.1))
    scalars = {"dye": DYE | {"initial": {"file": "a.vti"}}}
    np.testing.assert_allclose(frame_of(advecta, "dye", scalars=scalars), 1)


def test_a_restart_notices_another_block_of_a_collection(advecta, folder):
    (folder / "a.vtm").write_text(
        '<VTKFile type="vtkMultiBlockDataSet" version="1.0"><vtkMultiBlockDataSet>'
        '<DataSet index="0" file="block.vtr"/></vtkMultiBlockDataSet></VTKFile>'
    )

    def write_block(value):
        grid = rectilinear(STRETCHED)
        add(grid.GetPointData(), "c", np.full(grid.GetNumberOfPoints(), value))
        writer = vtkIOXML.vtkXMLRectilinearGridWriter()
        writer.SetInputData(grid)
        writer.SetFileName(str(folder / "block.vtr"))
        writer.Write()

    write_block(1e-3)
    scalars = {"dye": DYE | {"source": {"file": "a.vtm"}}}
    case = {"time": {"steps": 2}, "checkpoint": {"every": 1}, "scalars": scalars}
    write_case(advecta, case | {"domain": {"cells": [8, 6, 4]}})
    advecta("run", "case.yaml")
    write_block(2e-3)
    assert "what its files refer to" in advecta("run", "case.yaml", "--restart", code=2).stderr
