"""EnSight, Exodus, CGNS and Fluent. Each file holds a box of 4 x 3 x 2 cells."""

import itertools

import h5py
import numpy as np
import pytest
import pyvista
from support.file_cases import DYE, frame_of, refusal_of, write_case
from vtkmodules.vtkIOExodus import vtkExodusIIWriter

Z, Y, X = np.indices((2, 3, 4)) + 0.5
VALUES = 1 + X - 2 * Y + 3 * Z
POINTS = np.indices((3, 4, 5), float)[::-1]


def ensight(folder):
    """With two times, of which the first is all zeros."""

    def lines(name, head, values):
        (folder / name).write_text(head + "".join(f"{v:12.5e}\n" for v in values.flat))

    part = f"part\n{1:10d}\n"
    head = f"a\nbox\nnode id off\nelement id off\n{part}fluid\nblock\n{5:10d}{4:10d}{3:10d}\n"
    lines("a.geo", head, POINTS)
    for n in (0, 1):
        lines(f"a.c0{n}", f"c\n{part}block\n", n * VALUES)
    (folder / "a.case").write_text(
        "FORMAT\ntype: ensight gold\nGEOMETRY\nmodel: a.geo\nVARIABLE\n"
        "scalar per element: 1 c a.c**\nTIME\ntime set: 1\nnumber of steps: 2\n"
        "filename start number: 0\nfilename increment: 1\ntime values: 0 5\n"
    )
    return "a.case"


def exodus(folder):
    grid = pyvista.ImageData(dimensions=(5, 4, 3)).cast_to_structured_grid()
    grid.cell_data["c"] = VALUES.ravel()
    writer = vtkExodusIIWriter()
    writer.SetFileName(str(folder / "a.exo"))
    writer.SetInputData(grid.cast_to_unstructured_grid())
    writer.Write()
    del writer
    return "a.exo"


def cgns(folder):
    def node(parent, name, label, data=None):
        if isinstance(data, str):
            data = np.frombuffer(data.encode(), "i1")
        kind = "MT" if data is None else {1: "C1", 4: "I4", 8: "R8"}[data.itemsize]
        group = parent.create_group(name, track_order=True)
        kind = "R4" if kind == "I4" and data.dtype.kind == "f" else kind
        for key, text, length in [("name", name, 33), ("label", label, 33), ("type", kind, 3)]:
            group.attrs.create(key, text.encode(), dtype=f"S{length}")
        if data is not None:
            group[" data"] = data
        return group

    with h5py.File(folder / "a.cgns", "w", track_order=True) as root:
        for key, text in [("name", "HDF5 MotherNode"), ("label", "Root Node of HDF5 File")]:
            root.attrs.create(key, text.encode(), dtype="S33")
        root.attrs.create("type", b"MT", dtype="S3")
        root[" format"] = np.frombuffer(b"IEEE_LITTLE_32\0", "i1")
        node(root, "CGNSLibraryVersion", "CGNSLibraryVersion_t", np.array([3.3], "f4"))
        base = node(root, "Base", "CGNSBase_t", np.array([3, 3], "i4"))
        zone = node(base, "Zone", "Zone_t", np.array([[5, 4, 3], [4, 3, 2], [0, 0, 0]], "i4"))
        node(zone, "ZoneType", "ZoneType_t", "Structured")
        coordinates = node(zone, "GridCoordinates", "GridCoordinates_t")
        for axis, values in zip("XYZ", POINTS, strict=True):
            node(coordinates, f"Coordinate{axis}", "DataArray_t", values)
        solution = node(zone, "Solution", "FlowSolution_t")
        node(solution, "GridLocation", "GridLocation_t", "CellCenter")
        node(solution, "c", "DataArray_t", VALUES)
    return "a.cgns"


def fluent(folder):
    """Each face lists its corners, and then the cells on its two sides."""
    point, cell = (
        np.arange(1, 61).reshape(3, 4, 5).T,
        np.pad(np.arange(1, 25).reshape(2, 3, 4), 1).T,
    )
    faces = []
    for axis, at in itertools.product(range(3), np.ndindex(5, 4, 3)):
        normal, u, v = np.roll(np.eye(3, dtype=int), -axis, 0)
        if np.all(at + u + v < point.shape):
            corners = [point[tuple(at + step)] for step in (0 * u, u, u + v, v)]
            sides = [cell[tuple(np.add(at, 1) - step)] for step in (0 * normal, normal)]
            faces.append(corners + sides if sides[0] else corners[::-1] + sides[::-1])
    rows = "".join(" ".join(f"{n:x}" for n in face) + "\n" for face in faces)
    places = "".join(f"{x} {y} {z}\n" for x, y, z in POINTS.reshape(3, -1).T)
    (folder / "a.cas").write_text(
        f"(2 3)\n(10 (0 1 3c 0 3))\n(12 (0 1 18 0))\n(13 (0 1 {len(faces):x} 0))\n"
        f"(10 (1 1 3c 1 3)(\n{places}))\n(12 (2 1 18 1 4))\n"
        f"(13 (3 1 {len(faces):x} 2 4)(\n{rows}))\n"
    )
    values = "".join(f"{value}\n" for value in VALUES.flat)
    (folder / "a.dat").write_text(f"(300 (1 2 1 0 0 1 24)\n(\n{values}))\n")
    return "a.cas"


def initial(name):
    return {"domain": {"spacing": 1}, "scalars": {"dye": DYE | {"initial": {"file": name}}}}


@pytest.mark.parametrize("write", [ensight, exodus, cgns, fluent])
def test_the_last_time_is_read(advecta, folder, write):
    assert frame_of(advecta, "dye", **initial(write(folder))) == pytest.approx(VALUES)


@pytest.mark.parametrize("name", ["a.case", "a.exo", "a.cgns", "a.cas"])
def test_a_damaged_file_is_refused_with_a_way_out(advecta, folder, name):
    (folder / name).write_bytes(bytes(range(256)))
    assert "save it there as .vtu" in refusal_of(advecta, **initial(name))


def test_a_restart_notices_a_change_in_the_values_of_an_ensight_case(advecta, folder):
    write_case(advecta, initial(ensight(folder)) | {"checkpoint": {"every": 1}})
    advecta("run", "case.yaml", "--set", "time.steps=2")
    restart = ["run", "case.yaml", "--restart", "--set"]
    advecta(*restart, "time.steps=3")
    (folder / "a.c01").write_bytes((folder / "a.c00").read_bytes())
    assert "what its files refer to" in advecta(*restart, "time.steps=4", code=2).stderr
