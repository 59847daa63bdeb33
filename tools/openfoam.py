"""OpenFOAM's scalarTransportFoam on the voxels of a scan, in fluxes that are given to it.

Debian's package is `openfoam`. Arrays are indexed by z, y and x, and lengths are in voxels. The
stream brings the value 1 through z-, and leaves through z+. All other sides are walls.
"""

import os
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PATCHES = ("inlet", "outlet", "walls")


def binary_list(values: np.ndarray) -> bytes:
    kind = "<f8" if values.dtype.kind == "f" else "<i4"
    return b"\n%d\n(%b)\n" % (len(values), np.ascontiguousarray(values, kind).tobytes())


@dataclass
class Faces:
    """Each points out of its owner. Its group is that of its patch, or 0 between two cells."""

    group: np.ndarray
    owner: np.ndarray
    neighbour: np.ndarray
    corners: np.ndarray  # indices into the box of all corners
    flux: np.ndarray


def faces_of(fluid: np.ndarray, fluxes: list[np.ndarray]) -> Faces:
    """In the order that OpenFOAM wants."""
    cells = np.argwhere(fluid)
    numbers = np.pad(np.where(fluid, fluid.cumsum().reshape(fluid.shape), 0), 1) - 1
    units: np.ndarray = np.eye(3, dtype=int)
    columns = []
    for axis in range(3):
        # With the axes reversed, these two and the normal are right-handed in x, y and z.
        first, second = units[(axis + 2) % 3], units[(axis + 1) % 3]
        for sign in (-1, 1):
            beyond = numbers[tuple((cells + 1 + sign * units[axis]).T)]
            own = np.flatnonzero((beyond < 0) | (sign > 0))
            base = cells[own] + (sign > 0) * units[axis]
            loop = [0 * first, first, first + second, second][::sign]
            corners = [np.ravel_multi_index((base + c).T, np.add(fluid.shape, 1)) for c in loop]
            is_end = (axis == 0) & (base[:, 0] == (sign > 0) * len(fluid))
            group = np.where(beyond[own] >= 0, 0, np.where(is_end, 1 + (sign > 0), 3))
            flux = sign * fluxes[axis][tuple(base.T)]
            columns.append((group, own, beyond[own], np.stack(corners, 1), flux))
    joined = [np.concatenate(column) for column in zip(*columns, strict=True)]
    order = np.lexsort(joined[2::-1])
    return Faces(*(column[order] for column in joined))


class Tracer:
    def __init__(self, folder: Path, fluid: np.ndarray, fluxes: list[np.ndarray]) -> None:
        self.folder, self.cells = folder, int(fluid.sum())
        faces = self.faces = faces_of(fluid, fluxes)
        corners, renumbered = np.unique(faces.corners, return_inverse=True)
        points = np.stack(np.unravel_index(corners, np.add(fluid.shape, 1))[::-1], 1)
        starts = [int((faces.group < group).sum()) for group in range(5)]
        mesh = "constant/polyMesh/"
        self.write(mesh + "points", "vectorField", binary_list(points.astype(float)))
        lists = binary_list(np.arange(0, renumbered.size + 1, 4)) + binary_list(renumbered.ravel())
        self.write(mesh + "faces", "faceCompactList", lists)
        self.write(mesh + "owner", "labelList", binary_list(faces.owner))
        self.write(mesh + "neighbour", "labelList", binary_list(faces.neighbour[: starts[1]]))
        patches, values = "", b""
        for name, first, last in zip(PATCHES, starts[1:], starts[2:], strict=False):
            patches += f"{name} {{ type patch; startFace {first}; nFaces {last - first}; }}\n"
            values += f"{name} {{ type calculated; value nonuniform List<scalar>".encode()
            values += binary_list(faces.flux[first:last]) + b"; }\n"
        self.write(mesh + "boundary", "polyBoundaryMesh", f"3 (\n{patches})".encode())
        inner = binary_list(faces.flux[: starts[1]])
        phi = b"dimensions [0 3 -1 0 0 0 0]; internalField nonuniform List<scalar>%b;" % inner
        self.write("0/phi", "surfaceScalarField", phi + b"boundaryField { %b }" % values)
        free = '".*" { type zeroGradient; }'
        held = "inlet { type fixedValue; value uniform 1; }"
        for name, kind, units, start, rules in [
            ("U", "volVectorField", "1 -1", "(0 0 0)", free),
            ("T", "volScalarField", "0 0", "0", free + held),
        ]:
            text = f"dimensions [0 {units} 0 0 0 0]; internalField uniform {start};"
            self.write(f"0/{name}", kind, f"{text} boundaryField {{ {rules} }}".encode())

    def write(self, name: str, kind: str, body: bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        head = f"FoamFile {{ version 2.0; format binary; class {kind}; object {path.name}; }}\n"
        path.write_bytes(head.encode() + body)

    def frames(self) -> list[Path]:
        later = (path.parent for path in self.folder.glob("*/T") if path.parent.name != "0")
        return sorted(later, key=lambda path: float(path.name))

    def run(
        self, diffusivity: float, steps: int, end: float, decay: float = 0
    ) -> tuple[list[float], float]:
        """The mean at the outlet and the seconds of the command. There are eight means at equal
        times. With a decay only the last counts, and the steps are of first order. They cannot be
        left out, since OpenFOAM takes this sink explicitly, and closed pores have no other term."""
        for frame in self.frames():
            shutil.rmtree(frame)
        sink = f"type scalarSemiImplicitSource; injectionRateSuSp {{ T (0 {-decay}); }}"
        dictionaries = {
            "system/controlDict": f"startFrom startTime; startTime 0; stopAt endTime; "
            f"endTime {end}; deltaT {end / steps}; writeControl timeStep; "
            f"writeInterval {steps if decay else steps // 8}; writeFormat binary;",
            "system/fvSchemes": f"ddtSchemes {{ default {'Euler' if decay else 'backward'}; }}"
            "gradSchemes { default Gauss linear; } interpolationSchemes { default linear; }"
            "divSchemes { default Gauss linearUpwind grad(T); }"
            "laplacianSchemes { default Gauss linear orthogonal; }"
            "snGradSchemes { default orthogonal; }",
            "system/fvSolution": "solvers { T { solver PBiCGStab; preconditioner DILU; "
            f"tolerance 1e-6; relTol {0.1 if decay else 0.01}; }} }} SIMPLE {{ }}",
            "constant/transportProperties": f"DT [0 2 -1 0 0 0 0] {diffusivity};",
            "constant/fvOptions": f"decay {{ {sink} selectionMode all; volumeMode specific; }}"
            * (decay > 0),
        }
        for name, text in dictionaries.items():
            self.write(name, "dictionary", text.encode())
        program = shutil.which("scalarTransportFoam")
        if program is None:
            raise SystemExit("scalarTransportFoam is not installed")
        home = {"WM_PROJECT_DIR": str(Path(program).parents[1] / "share/openfoam")}
        start = time.perf_counter()
        subprocess.run(
            [program], cwd=self.folder, env=os.environ | home, check=True, stdout=subprocess.DEVNULL
        )
        seconds = time.perf_counter() - start
        return [self.outlet(frame) for frame in self.frames()], seconds

    def outlet(self, frame: Path) -> float:
        after_name = (frame / "T").read_bytes().partition(b"internalField")[2]
        values = np.frombuffer(after_name.partition(b"(")[2], "<f8", self.cells)
        leaving = self.faces.group == 2
        return float(
            np.average(values[self.faces.owner[leaving]], weights=self.faces.flux[leaving])
        )
