"""Reading a run's folder, and watching it fill."""

import csv
import time

import numpy as np
from support.images import frames, read_image
from vtkmodules.util.numpy_support import vtk_to_numpy


def history(folder):
    with (folder / "history.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def arrays(file):
    """The bytes of each array of a frame."""
    data = read_image(file).GetPointData()
    found = [data.GetArray(i) for i in range(data.GetNumberOfArrays())]
    assert found
    return {array.GetName(): vtk_to_numpy(array).tobytes() for array in found}


def all_frames(folder):
    return {when: arrays(file) for when, file in frames(folder).items()}


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def wait_for(file):
    deadline = time.monotonic() + 60
    while not file.exists():
        assert time.monotonic() < deadline, f"{file} did not appear"
        time.sleep(0.002)
