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
from results import advecta, run

SCAN_SIDE = 256
CLOSED_SIDES = ["x-", "x+", "y-", "y+"]


class Validation:
    """Each check prints its figures, and returns whether they are acceptable."""

    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.data: Path = options.data.resolve()
        self.scheme: str = options.scheme
        self.lattice: str = options.lattice
        self.side: int = options.crop
        self.corner: list[int] = options.corner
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

    def last_frame(self, name: str) -> str:
        return str(max((self.scratch / name).glob("*.vti")))

    def scan(self, file: Path) -> dict[str, Any]:
        domain = {"cells": [self.side] * 3, "spacing": 1}
        place = {"spacing": 1, "origin": [-c for c in self.corner]}
        return {"domain": domain, "geometry": {"file": str(file), "fluid": 0} | place}

    def electrode(self) -> bool:
        """TauFactor's finite differences give D_eff/D = 0.2166 along z, for the whole scan."""
        ends = {"z-": {"value": 1}, "z+": {"value": 0}}
        ion = {
            "lattice": self.lattice,
            "diffusivity": 1,
            "initial": f"1 - z / {self.side}",
            "boundaries": dict.fromkeys(CLOSED_SIDES, "no_flux") | ends,
        }
        case: dict[str, Any] = {
            "time": {"until_steady": 5e-3},
            "scalars": {"ion": ion},
            "output": {"fields": []},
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
        return self.side < SCAN_SIDE or abs(relative / 0.2166 - 1) < 0.03

    def ketton(self) -> bool:
        """A steady flow through the rock, then a tracer in that flow."""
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
        time = {"until_steady": 2e-2, "step": 1}
        case = {"time": time, "flow": flow, "output": {"fields": ["velocity"]}}
        summary = self.run("flow", rock | case)
        rate = summary["flow"]["flux.z-"]
        print(f"  permeability {summary['flow']['permeability']:.4g} voxel areas;", end=" ")
        print(f"outflow over inflow {-summary['flow']['flux.z+'] / rate:.3f}", flush=True)

        # The mean time that the water spends in the rock, if all pores took part.
        residence = summary["porosity"] * self.side**3 / rate
        tracer = {
            "lattice": self.lattice,
            "scheme": self.scheme,
            "diffusivity": self.side / residence,
            "velocity": {"file": self.last_frame("flow"), "array": "velocity"},
            "boundaries": dict.fromkeys(CLOSED_SIDES, "no_flux")
            | {"z-": {"value": 1}, "z+": "outflow"},
        }
        # Twice the usual step: only a few throats come near the top speed.
        time = {"end": 2 * residence, "step": 0.2 / summary["flow"]["max_speed"]}
        case = {"time": time, "scalars": {"tracer": tracer}, "output": {"fields": []}}
        result = self.run("tracer", rock | case)["scalars"]["tracer"]
        print(f"  it ends between {result['min']:.3f} and {result['max']:.3f}")
        with (self.scratch / "tracer" / "history.csv").open() as history:
            rows = list(csv.DictReader(history))
        volumes = [float(row["time"]) / residence for row in rows]
        outlet = [float(row["tracer.outlet.z+"]) for row in rows]
        for volume in [0.25, 0.5, 0.75, 1, 1.5, 2]:
            print(f"  after {volume} pore volumes: {np.interp(volume, volumes, outlet):.3f}")
        return outlet[1] < 0.01 and 0.7 < outlet[-1] < 1.1

    def carotid(self) -> bool:
        """A dye in a measured velocity, which is far from free of divergence."""
        faces = [*CLOSED_SIDES, "z-", "z+"]
        dye = {
            "scheme": self.scheme,
            "diffusivity": 2,
            "velocity": {"file": str(self.data / "carotid.vtk")},
            "initial": 1,
            "boundaries": dict.fromkeys(faces, "no_flux"),
        }
        case = {"time": {"end": 2}, "scalars": {"dye": dye}}
        check = advecta("check", self.write("carotid", case))
        result = self.run("carotid", case)["scalars"]["dye"]
        drift = result["total"] / np.prod(check["cells"]) - 1
        print(f"  from {result['min']:.3g} to {result['max']:.3g}; the total moved by {drift:.1e}")
        return abs(drift) < 1e-5 and "pile up" in check["warnings"][0]


def main() -> int:
    names = ["electrode", "ketton", "carotid"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("names", nargs="*", default=names, help=", ".join(names))
    parser.add_argument("--scheme", default="auto", choices=["auto", "bgk"])
    parser.add_argument("--lattice", default="D3Q19", help="of the scalar in a scan")
    parser.add_argument("--crop", type=int, default=SCAN_SIDE, help="use a cube of this side")
    parser.add_argument("--corner", type=int, nargs=3, default=[0, 0, 0], help="of that cube")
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
