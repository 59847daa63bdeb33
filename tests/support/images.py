"""Writing and reading the formats that the program takes, with libraries other than its own."""

import struct
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOLegacy import vtkStructuredPointsWriter
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLImageDataWriter, vtkXMLPImageDataReader


def frames(directory):
    listed = ElementTree.parse(directory / "fields.pvd").iter("DataSet")
    return {float(frame.get("timestep")): directory / frame.get("file") for frame in listed}


def read_image(file):
    reader = vtkXMLPImageDataReader() if file.suffix == ".pvti" else vtkXMLImageDataReader()
    reader.SetFileName(str(file))
    reader.Update()
    return reader.GetOutput()


def field(directory, name, frame=-1):
    """Indexed by z, y, x and the component."""
    image = read_image(list(frames(directory).values())[frame])
    values = vtk_to_numpy(image.GetPointData().GetArray(name))
    return values.reshape(image.GetDimensions()[::-1] + values.shape[1:]).copy()


def write_image(file, arrays, origin=(0, 0, 0), spacing=(1, 1, 1), on_cells=False):
    image = vtkImageData()
    shape = next(iter(arrays.values())).shape[2::-1]
    image.SetDimensions([size + on_cells for size in shape])
    image.SetOrigin(origin)
    image.SetSpacing(spacing)
    for name, values in arrays.items():
        array = numpy_to_vtk(values.reshape(np.prod(shape), -1), deep=True)
        array.SetName(name)
        (image.GetCellData() if on_cells else image.GetPointData()).AddArray(array)
    if file.suffix == ".vti":
        writer = vtkXMLImageDataWriter()
    else:
        writer = vtkStructuredPointsWriter()
        writer.SetFileTypeToBinary()
    writer.SetFileName(str(file))
    writer.SetInputData(image)
    writer.Write()


def box(low, high):
    """Twelve triangles."""
    triangles = []
    for axis in range(3):
        for side in (low, high):
            corners = []
            for u, v in [(low, low), (high, low), (high, high), (low, high)]:
                sources = np.roll([side, u, v], axis, axis=0)
                corners.append(np.diag(sources))
            triangles += [corners[:3], [corners[0], *corners[2:]]]
    return np.array(triangles, float)


def octahedron(centre, radius):
    signs = [(a, b, c) for a in (-1, 1) for b in (-1, 1) for c in (-1, 1)]
    return np.array([np.diag(sign) * radius + centre for sign in signs], float)


def write_stl(file, triangles, binary):
    if binary:
        facets = (struct.pack("<12fH", 0, 0, 0, *triangle.flat, 0) for triangle in triangles)
        header = b"solid, but binary".ljust(80) + struct.pack("<I", len(triangles))
        file.write_bytes(header + b"".join(facets))
        return
    lines = ["solid a vertex of a name"]
    for triangle in triangles:
        corners = [f"vertex {x:e} {y:e} {z:e}" for x, y, z in triangle]
        lines += ["facet normal 0 0 0", "outer loop", *corners, "endloop", "endfacet"]
    file.write_text("\r\n".join([*lines, "endsolid"]))
