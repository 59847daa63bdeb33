"""Surface meshes as CAD programs save them."""

import re

import numpy as np
import pytest
from support.file_cases import frame_of, refusal_of, write_case
from support.images import box, octahedron, write_stl
from support.meshes import tube
from vtkmodules.vtkIOGeometry import vtkOBJWriter, vtkSTLReader
from vtkmodules.vtkIOLegacy import vtkPolyDataWriter
from vtkmodules.vtkIOPLY import vtkPLYWriter
from vtkmodules.vtkIOXML import vtkXMLPolyDataWriter

DOMAIN = {"cells": [12, 12, 12]}
Z, Y, X = np.indices((12, 12, 12)) + 0.5
BODY = octahedron([6, 5.9, 6.2], 4.75)
INSIDE = abs(X - 6) + abs(Y - 5.9) + abs(Z - 6.2) < 4.75


def solid_of(advecta, name):
    return frame_of(advecta, "solid", domain=DOMAIN, geometry={"file": name})


def cube(low, high):
    inside = (np.minimum(np.minimum(X, Y), Z) > low) & (np.maximum(np.maximum(X, Y), Z) < high)
    return box([low] * 3, [high] * 3), inside


def edited(binary, edit):
    def write(file):
        write_stl(file, BODY, binary)
        file.write_bytes(edit(file.read_bytes()))

    return write


def rounded(file):
    """No two triangles agree on a corner, at the origin where floats are dense."""
    gaps = np.random.default_rng(0).normal(0, 1e-14, BODY.shape)
    far = octahedron([-3, 0, 0], 3)
    write_stl(file, np.concatenate([BODY, far + gaps]), True)


def converted(make_writer, **settings):
    def write(file):
        write_stl(file.with_suffix(".stl"), BODY, True)
        reader, writer = vtkSTLReader(), make_writer()
        reader.SetFileName(str(file.with_suffix(".stl")))
        writer.SetInputConnection(reader.GetOutputPort())
        writer.SetFileName(str(file))
        for name, value in settings.items():
            getattr(writer, f"Set{name}")(value)
        writer.Write()

    return write


FORMS = {
    "rounded.stl": rounded,
    "trailing.stl": edited(True, lambda content: content + b"\0\0 exported"),
    "cr.stl": edited(False, lambda content: content.replace(b"\r\n", b"\r")),
    "utf-16.stl": edited(False, lambda content: content.decode().encode("utf-16")),
    "a.obj": converted(vtkOBJWriter),
    "a.vtp": converted(vtkXMLPolyDataWriter, DataMode=0),
    "a.vtk": converted(vtkPolyDataWriter),
    "text.ply": converted(vtkPLYWriter, FileType=1),
    "little.ply": converted(vtkPLYWriter, FileType=2, DataByteOrder=0),
    "big.ply": converted(vtkPLYWriter, FileType=2, DataByteOrder=1),
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_solid_unless_it_is_cut_short(advecta, folder, name):
    FORMS[name](folder / name)
    np.testing.assert_array_equal(solid_of(advecta, name), INSIDE)
    (folder / name).write_bytes((folder / name).read_bytes()[:-90])
    assert f"cannot use {name}: " in refusal_of(advecta, domain=DOMAIN, geometry={"file": name})


def test_an_overlap_is_inside_and_a_cavity_is_not(advecta, folder):
    (first, in_first), (second, in_second), (hole, in_hole) = cube(1, 8), cube(6, 11), cube(2, 4)
    write_stl(folder / "a.stl", np.concatenate([first, second, hole]), True)
    np.testing.assert_array_equal(solid_of(advecta, "a.stl"), (in_first & ~in_hole) | in_second)


def test_an_open_mesh_is_refused_with_the_place(advecta, folder):
    write_stl(folder / "a.stl", np.concatenate([cube(1, 3)[0], cube(8, 11)[0][1:]]), True)
    error = refusal_of(advecta, domain=DOMAIN, geometry={"file": "a.stl"})
    places = np.array(re.findall(r"\(([\d.]+), ([\d.]+), ([\d.]+)\)", error), float)
    assert len(places) > 0
    assert places.min() >= 8


def test_the_open_ends_of_a_vessel_become_openings(advecta, folder):
    vessel = tube([3, 1, 0.5], 2.5, 7) + np.array([2.43, 4.61, 5.37])
    write_stl(folder / "a.stl", vessel, True)
    closed = solid_of(advecta, "a.stl")
    write_stl(folder / "a.stl", vessel.reshape(-1, 4, 3, 3)[:, :2].reshape(-1, 3, 3), True)
    np.testing.assert_array_equal(solid_of(advecta, "a.stl"), closed)
    write_case(advecta, {"domain": DOMAIN, "geometry": {"file": "a.stl", "fluid": "inside"}})
    areas = re.findall(r"area ([\d.]+)", advecta("check", "case.yaml").stdout)
    assert [float(area) for area in areas] == pytest.approx([np.pi * 2.5**2] * 2, rel=3e-3)


def test_a_mesh_that_has_lost_its_digits_gets_a_warning(advecta, folder):
    far = np.array([5e5, 5e6, 0])
    write_stl(folder / "a.stl", box(far + 0.1, far + 0.7), True)
    domain = DOMAIN | {"spacing": 0.1, "origin": far.tolist()}
    write_case(advecta, {"domain": domain, "geometry": {"file": "a.stl"}})
    assert "coordinates have steps of 0.5" in advecta("check", "case.yaml").stderr
