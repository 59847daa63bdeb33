"""OpenFOAM's scalarTransportFoam and simpleFoam on the voxels of a scan.

Debian's package is `openfoam`. Arrays are indexed by z, y and x, and lengths are in voxels. The
stream enters through z-, and leaves through z+. All other sides are walls.
"""

import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

PATCHES = ("inlet", "outlet", "walls")
ON_VOXELS = (
    "gradSchemes { default Gauss linear; } interpolationSchemes { default linear; }"
    "laplacianSchemes { default Gauss linear orthogonal; } snGradSchemes { default orthogonal; }"
)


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


class Case:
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
        self.patches = dict(zip(PATCHES, map(slice, starts[1:], starts[2:]), strict=True))
        patches = "".join(
            f"{name} {{ type patch; startFace {part.start}; nFaces {part.stop - part.start}; }}\n"
            for name, part in self.patches.items()
        )
        self.write(mesh + "boundary", "polyBoundaryMesh", f"3 (\n{patches})".encode())

    def write_field(self, name: str, units: str, start: str, rules: bytes = b"") -> None:
        """It has no gradient across the patches that have no rule."""
        kind = "volVectorField" if name == "U" else "volScalarField"
        head = f"dimensions [0 {units} 0 0 0 0]; internalField uniform {start};".encode()
        self.write(
            f"0/{name}", kind, head + b'boundaryField { ".*" { type zeroGradient; } %b }' % rules
        )

    def launch(self, solver: str, dictionaries: dict[str, str]) -> tuple[str, float]:
        """The log, and the seconds of the command."""
        for name, text in dictionaries.items():
            self.write(name, "dictionary", text.encode())
        program = shutil.which(solver)
        if program is None:
            raise SystemExit(f"{solver} is not installed")
        home = {"WM_PROJECT_DIR": str(Path(program).parents[1] / "share/openfoam")}
        start = time.perf_counter()
        log = subprocess.check_output([program], cwd=self.folder, env=os.environ | home, text=True)
        return log, time.perf_counter() - start

    def write(self, name: str, kind: str, body: bytes) -> None:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        head = f"FoamFile {{ version 2.0; format binary; class {kind}; object {path.name}; }}\n"
        path.write_bytes(head.encode() + body)


class Tracer(Case):
    """In fluxes that are given to it. `inlet` has the value that enters each cell of z-."""

    def __init__(
        self,
        folder: Path,
        fluid: np.ndarray,
        fluxes: list[np.ndarray],
        inlet: np.ndarray | None = None,
    ) -> None:
        super().__init__(folder, fluid, fluxes)
        listed = b"value nonuniform List<scalar>%b;"
        values = b"".join(
            b"%b { type calculated; %b }\n"
            % (name.encode(), listed % binary_list(self.faces.flux[part]))
            for name, part in self.patches.items()
        )
        inner = binary_list(self.faces.flux[self.faces.group == 0])
        phi = b"dimensions [0 3 -1 0 0 0 0]; internalField nonuniform List<scalar>%b;" % inner
        self.write("0/phi", "surfaceScalarField", phi + b"boundaryField { %b }" % values)
        self.write_field("U", "1 -1", "(0 0 0)")
        held = listed % binary_list(np.ones(fluid[0].sum()) if inlet is None else inlet[fluid[0]])
        self.write_field("T", "0 0", "0", b"inlet { type fixedValue; %b }" % held)

    def frames(self) -> list[Path]:
        later = (path.parent for path in self.folder.glob("*/T") if path.parent.name != "0")
        return sorted(later, key=lambda path: float(path.name))

    def run(
        self,
        diffusivity: float,
        steps: int,
        end: float,
        decay: float = 0,
        scheme: str = "linearUpwind grad(T)",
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
            f"divSchemes {{ default Gauss {scheme}; }}" + ON_VOXELS,
            "system/fvSolution": "solvers { T { solver PBiCGStab; preconditioner DILU; "
            f"tolerance 1e-6; relTol {0.1 if decay else 0.01}; }} }} SIMPLE {{ }}",
            "constant/transportProperties": f"DT [0 2 -1 0 0 0 0] {diffusivity};",
            "constant/fvOptions": f"decay {{ {sink} selectionMode all; volumeMode specific; }}"
            * (decay > 0),
        }
        _, seconds = self.launch("scalarTransportFoam", dictionaries)
        return [float(np.average(*self.outlet(frame))) for frame in self.frames()], seconds

    def outlet(self, frame: Path) -> tuple[np.ndarray, None, np.ndarray]:
        """The values in the last cells, and their weights, as `np.average` takes them."""
        after_name = (frame / "T").read_bytes().partition(b"internalField")[2]
        values = np.frombuffer(after_name.partition(b"(")[2], "<f8", self.cells)
        leaving = self.patches["outlet"]
        return values[self.faces.owner[leaving]], None, self.faces.flux[leaving]


def permeabilities(
    folder: Path, fluid: np.ndarray, iterations: int, relaxation: float
) -> tuple[np.ndarray, np.ndarray]:
    """By SIMPLEC, after each iteration; and the processor's seconds until then. All the fluid must
    touch an end."""
    pressure = 1e-4
    at_rest = [np.zeros(np.add(fluid.shape, np.arange(3) == axis)) for axis in range(3)]
    case = Case(folder, fluid, at_rest)
    case.write_field("U", "1 -1", "(0 0 0)", b"walls { type noSlip; }")
    end = b"%b { type fixedValue; value uniform %g; }"
    case.write_field("p", "2 -2", "0", end % (b"inlet", pressure) + end % (b"outlet", 0))
    rough = "tolerance 0; relTol 0.1;"
    dictionaries = {
        "system/controlDict": f"startFrom startTime; startTime 0; stopAt endTime; deltaT 1; "
        f"endTime {iterations}; writeControl timeStep; writeInterval {iterations + 1}; "
        'functions { rate { type surfaceFieldValue; libs ("libfieldFunctionObjects.so"); '
        "regionType patch; name outlet; operation sum; fields (phi); writeFields false; } }",
        "system/fvSchemes": "ddtSchemes { default steadyState; } "
        "divSchemes { default Gauss linear; }" + ON_VOXELS,
        "system/fvSolution": f"solvers {{ p {{ solver GAMG; smoother GaussSeidel; {rough} }} "
        f"U {{ solver smoothSolver; smoother symGaussSeidel; {rough} }} }} "
        f"SIMPLE {{ consistent yes; }} relaxationFactors {{ equations {{ U {relaxation}; }} }}",
        "constant/transportProperties": "transportModel Newtonian; nu 1;",
        "constant/turbulenceProperties": "simulationType laminar;",
    }
    log, _ = case.launch("simpleFoam", dictionaries)
    rates = np.array(re.findall(r"of phi = (\S+)", log), float)
    seconds = np.array(re.findall(r"ExecutionTime = (\S+)", log), float)
    return rates * len(fluid) / fluid[0].size / pressure, seconds
