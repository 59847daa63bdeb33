"""Runs advecta and reads what it wrote, for the other scripts here."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("ADVECTA_PROGRAM", ROOT / "build" / "advecta"))
# A third rate makes `bench` take the full collision, as a tuned scheme does.
FULL_MRT = ["--scheme", "{sigma: {energy: 0.2}}"]


def advecta(
    *arguments: object, launcher: tuple[str, ...] = (), program: Path = PROGRAM
) -> dict[str, Any]:
    """The JSON result of a command."""
    command = [*launcher, str(program), *map(str, arguments), "--json"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def overrides(settings: dict[str, object]) -> list[str]:
    return [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]


def run(case: Path, output: Path, settings: dict[str, object] | None = None) -> dict[str, Any]:
    """The summary of a run."""
    options = ["--output", output, "--overwrite", "--quiet"]
    return advecta("run", case, *options, *overrides(settings or {}))


def read_field(output: Path, name: str, frame: int = -1) -> np.ndarray:
    """Indexed by z, y, x and, for a vector, its component."""
    frames = list(ElementTree.parse(output / "fields.pvd").iter("DataSet"))
    reader = vtkXMLImageDataReader()
    reader.SetFileName(str(output / frames[frame].attrib["file"]))
    reader.Update()
    image = reader.GetOutput()
    values = vtk_to_numpy(image.GetPointData().GetArray(name))
    return values.reshape(image.GetDimensions()[::-1] + values.shape[1:]).copy()
