"""Long runs on public data sets; docs/validation.md says where they come from.

Usage: build/venv/bin/python tools/validate.py DATA_FOLDER [NAME ...] [--scheme bgk] [--crop 128]
"""

import argparse
import csv
import sys
import tempfile
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import yaml
from results import ROOT, read_field, run
from scipy import sparse
from scipy.sparse.linalg import cg
from walkers import arrival_times, side_fluxes

SCAN_SIDE = 256
CLOSED_SIDES = ["x-", "x+", "y-", "y+"]
# The top cell Péclet number, and how far the outlet may then be from that of random walkers.
WALKER_TOLERANCES = {50: 0.015, 1000: 0.05}


def finite_volume_diffusivity(pore: np.ndarray) -> float:
    """D_eff/D along the first axis, between fixed values on its two faces."""
    number = np.arange(pore.size).reshape(pore.shape)
    faces = np.zeros(pore.shape)
    faces[[0, -1]] = 2 * pore[[0, -1]]
    matrix = sparse.diags_array(faces.ravel())
    for axis in range(3):
        cells, is_pore = np.moveaxis(number, axis, 0), np.moveaxis(pore, axis, 0)
        joined = is_pore[:-1] & is_pore[1:]
        pick = sparse.eye_array(pore.size, format="csr")
        difference = pick[cells[1:][joined]] - pick[cells[:-1][joined]]
        matrix += difference.T @ difference
    faces[-1] = 0
    value, failed = cg(matrix, faces.ravel(), rtol=1e-8)
    if failed:
        raise RuntimeError("the finite volumes have not converged")
    return float(faces.ravel() @ (1 - value) * len(pore) / pore[0].size)


class Validation:
    """Each check prints its figures, and returns whether they are acceptable."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.data: Path = options.data.resolve()
        self.scheme: str = options.scheme
        self.lattice: dict[str, Any] = {"lattice": options.lattice} if options.lattice else {}
        self.side: int = options.crop
        self.corner: list[int] = options.corner
        self.volumes: float = options.volumes
        self.scratch = scratch

    def write(self, name: str, case: dict[str, Any]) -> Path:
        file = self.scratch / f"{name}.yaml"
        file.write_text(yaml.safe_dump(case))
        return file

    def run(self, name: str, case: dict[str, Any]) -> dict[str, Any]:
        summary = run(self.write(name, case), self.scratch / name)
        print(
            f"  {name}: {summary['steps']} steps in {summary['seconds']['steps']:.0f} s", flush=True
        )
        return summary

    def history(self, name: str) -> dict[str, np.ndarray]:
        with (self.scratch / name / "history.csv").open() as file:
            rows = list(csv.DictReader(file))
        return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}

    def last_frame(self, name: str) -> str:
        return str(max((self.scratch / name).glob("*.vti")))

    def scan(self, file: Path) -> dict[str, Any]:
        domain = {"cells": [self.side] * 3, "spacing": 1}
        place = {"spacing": 1, "origin": [-c for c in self.corner]}
        return {"domain": domain, "geometry": {"file": str(file), "fluid": 0} | place}

    def electrode(self) -> bool:
        """TauFactor's finite volumes give D_eff/D = 0.2166 along z, for the whole scan."""
        ends = {"z-": {"value": 1}, "z+": {"value": 0}}
        ion = self.lattice | {
            "diffusivity": 1,
            "initial": f"1 - z / {self.side}",
            "boundaries": dict.fromkeys(CLOSED_SIDES, "no_flux") | ends,
        }
        case: dict[str, Any] = {
            "time": {"until_steady": 5e-3},
            "scalars": {"ion": ion},
            "output": {"fields": ["solid"]},
        }
        case |= self.scan(self.data / "electrode.tiff")
        if self.scheme == "bgk":
            # From a straight line it would take several hundred thousand steps. Two rates with
            # the same product of sigmas have the same steady state, and allow a long step.
            ion["scheme"] = "trt"
            long_steps = case["time"] | {"step": self.side / 20}
            self.run("start", case | {"time": long_steps, "output": {}})
            start = {"file": self.last_frame("start"), "array": "ion"}
            ion |= {"scheme": self.scheme, "initial": start}
        summary = self.run("electrode", case)
        result = summary["scalars"]["ion"]
        relative = result["relative_diffusivity"]
        print(f"  porosity {summary['porosity']:.5f}, D_eff/D {relative:.4f},", end=" ")
        print(f"tortuosity {result['tortuosity']:.3f},", end=" ")
        print(f"outflow over inflow {-result['flux.z+'] / result['flux.z-']:.3f}")
        expected = 0.2166
        if self.side < SCAN_SIDE:
            expected = finite_volume_diffusivity(
                read_field(self.scratch / "electrode", "solid") == 0
            )
        print(f"  finite volumes give {expected:.4f}")
        return bool(abs(relative / expected - 1) < 0.03)

    def flow_through_ketton(self, tolerance: float) -> tuple[dict[str, Any], dict[str, Any]]:
        """The domain with its geometry, and the summary of a steady flow through it."""
        with ZipFile(self.data / "ketton.zip") as archive:
            rock = self.scan(Path(archive.extract(archive.namelist()[0], self.scratch)))
        # The lower the viscosity, the sooner the pressure spreads through the rock.
        ends = {"z-": {"pressure": 0.0002}, "z+": {"pressure": 0}}
        flow = {
            "viscosity": 0.01,
            "scheme": self.scheme,
            "initial": {"pressure": f"0.0002 * (1 - z / {self.side})"},
            "boundaries": dict.fromkeys(CLOSED_SIDES, "wall") | ends,
        }
        time = {"until_steady": tolerance, "step": 1}
        case = {"time": time, "flow": flow, "output": {"fields": ["velocity", "solid"]}}
        summary = self.run("flow", rock | case)
        result = summary["flow"]
        print(f"  permeability {result['permeability']:.4g} voxel areas;", end=" ")
        print(f"outflow over inflow {-result['flux.z+'] / result['flux.z-']:.3f}", flush=True)
        return rock, summary

    def tracer(
        self, rock: dict[str, Any], diffusivity: float, time: dict[str, float]
    ) -> tuple[bool, np.ndarray, np.ndarray]:
        """In the last flow: whether it stayed between 0 and 1, and its outlet against time."""
        tracer = self.lattice | {
            "scheme": self.scheme,
            "bounds": "auto",
            "diffusivity": float(diffusivity),
            "velocity": {"file": self.last_frame("flow"), "array": "velocity"},
            "boundaries": dict.fromkeys(CLOSED_SIDES, "no_flux")
            | {"z-": {"value": 1}, "z+": "outflow"},
        }
        case = {"time": time, "scalars": {"tracer": tracer}, "output": {"fields": []}}
        result = self.run("tracer", rock | case)["scalars"]["tracer"]
        rows = self.history("tracer")
        low, high = rows["tracer.min"].min(), rows["tracer.max"].max()
        print(f"  its velocity changed by {result['velocity_change']:.1%};", end=" ")
        print(f"it stayed between {low:.3g} and 1 + {high - 1:.2g}", flush=True)
        return bool(low > -1e-6 and 0.99 < high < 1 + 1e-6), rows["time"], rows["tracer.outlet.z+"]

    def ketton(self) -> bool:
        """A steady flow through the rock, then a tracer in that flow."""
        rock, summary = self.flow_through_ketton(2e-2)
        # The mean time that the water spends in the rock, if all pores took part.
        residence = summary["porosity"] * self.side**3 / summary["flow"]["flux.z-"]
        # Twice the usual step: only a few throats come near the top speed.
        time = {"end": self.volumes * residence, "step": 0.2 / summary["flow"]["max_speed"]}
        bounded, times, outlet = self.tracer(rock, self.side / residence, time)
        for volume in [v for v in [0.25, 0.5, 0.75, 1, 1.5, 2] if v <= self.volumes]:
            value = np.interp(volume * residence, times, outlet)
            print(f"  after {volume} pore volumes: {value:.3f}")
        return bounded and outlet[1] < 0.01 and (self.volumes < 2 or outlet[-1] > 0.7)

    def walkers(self) -> bool:
        """The outlet of 64³ of the rock, beside that of random walkers in the same flow."""
        self.side, self.corner = 64, [128, 128, 128]
        rock, _ = self.flow_through_ketton(1e-3)
        fluid = read_field(self.scratch / "flow", "solid") == 0
        fluxes = side_fluxes(read_field(self.scratch / "flow", "velocity"), fluid)
        residence = float(fluid.sum() / fluxes[0][0].sum())
        looks = residence * np.array([0.25, 0.5, 0.75, 1])
        passed = True
        for peclet, tolerance in WALKER_TOLERANCES.items():
            diffusivity = max(np.abs(flux).max() for flux in fluxes) / peclet
            bounded, times, outlet = self.tracer(rock, diffusivity, {"end": residence})
            found = np.interp(looks, times, outlet)
            arrivals = arrival_times(fluxes, fluid, diffusivity, residence)
            expected = (arrivals[:, None] <= looks).mean(axis=0)
            print(f"  at Péclet {peclet}: {found.round(3)}, and the walkers {expected.round(3)}")
            passed &= bounded and bool(np.abs(found - expected).max() < tolerance)
        return passed

    def carotid(self) -> bool:
        """A dye in a measured velocity, which is far from free of divergence."""
        dye = {
            "scheme": self.scheme,
            "bounds": "auto",
            "diffusivity": 2,
            "velocity": {"file": str(self.data / "carotid.vtk")},
            "boundaries": dict.fromkeys([*CLOSED_SIDES, "z-", "z+"], "no_flux"),
        }

        def run_from(initial: object) -> dict[str, Any]:
            case = {"time": {"end": 2}, "scalars": {"dye": dye | {"initial": initial}}}
            result: dict[str, Any] = self.run("carotid", case)["scalars"]["dye"]
            print(f"  from {initial}: between {result['min']:.7g} and {result['max']:.7g}")
            return result

        uniform = run_from(1)
        # A uniform field is its own background, so only a front tries the scheme.
        front = run_from("x < 138")
        drift = front["total"] / read_field(self.scratch / "carotid", "dye", 0).sum(dtype=float) - 1
        print(f"  its velocity changed by {front['velocity_change']:.0%}, its total by {drift:.0e}")
        is_uniform = max(1 - uniform["min"], uniform["max"] - 1) < 1e-5
        return bool(is_uniform and front["overshoot"] < 1e-6 and abs(drift) < 1e-5)

    def vessel(self, name: str, mesh: str, outlets: list[str]) -> bool:
        """In a case of tools/cases, the flows must balance and the dye stay in range."""
        settings: dict[str, object] = {"geometry.file": self.data / mesh}
        summary = run(ROOT / "tools/cases" / f"{name}.yaml", self.scratch / name, settings)
        flow, dye = summary["flow"], summary["scalars"]["dye"]
        inflow = sum(max(0, value) for key, value in flow.items() if key.startswith("flux."))
        shares = [-flow[f"flux.{outlet}"] / inflow for outlet in outlets]
        print(f"  {summary['steps']} steps in {summary['seconds']['total']:.0f} s")
        for outlet, share in zip(outlets, shares, strict=True):
            print(
                f"  {outlet}: {share:.2%} of the inflow; the dye is {dye[f'outlet.{outlet}']:.3f}"
            )
        print(f"  the dye left its range by {dye['overshoot']:.1g}")
        has_arrived = all(dye[f"outlet.{outlet}"] > 0.1 for outlet in outlets)
        return bool(abs(sum(shares) - 1) < 0.01 and dye["overshoot"] < 1e-6 and has_arrived)

    def mixer(self) -> bool:
        return self.vessel("mixer", "microMixer3d.stl", ["outlet"])

    def aorta(self) -> bool:
        return self.vessel("aorta", "aorta3d.stl", ["left", "right"])

    def vortex(self) -> bool:
        """The High-Order CFD Workshop's case C3.5 loses energy at a rate of at most 0.01286."""
        passed = True
        for keys in [{}, {"flow.scheme": "cumulant"}, {"flow.turbulence": "smagorinsky"}]:
            run(ROOT / "tools/cases/vortex.yaml", self.scratch / "vortex", dict(keys))
            rows = self.history("vortex")
            loss = -np.gradient(rows["flow.kinetic_energy"], rows["time"]) / (2 * np.pi) ** 3
            print(f"  {keys or 'auto'}: {loss.max():.5f} at t = {rows['time'][loss.argmax()]:.2f}")
            passed &= bool(abs(loss.max() / 0.01286 - 1) < 0.1)
        return passed


def main() -> int:
    names = ["electrode", "ketton", "walkers", "carotid", "mixer", "aorta", "vortex"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("names", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--scheme", default="auto", choices=["auto", "bgk"])
    parser.add_argument("--lattice", help="of the scalar in a scan")
    parser.add_argument("--crop", type=int, default=SCAN_SIDE, help="use a cube of this side")
    parser.add_argument("--corner", type=int, nargs=3, default=[0, 0, 0], help="of that cube")
    parser.add_argument("--volumes", type=float, default=2, help="pore volumes of the tracer")
    parser.add_argument("--keep", type=Path, help="leave the cases and results in this folder")
    options = parser.parse_args()
    failures = 0
    for name in options.names:
        if name not in names:
            parser.error(f"there is no validation '{name}'")
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as folder:
            scratch = (options.keep or Path(folder)).resolve()
            scratch.mkdir(parents=True, exist_ok=True)
            passed = getattr(Validation(options, scratch), name)()
        print("  passed" if passed else "  FAILED", flush=True)
        failures += not passed
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
