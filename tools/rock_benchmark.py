"""Measures the figures of docs/performance.md on the Ketton scan, in turn with another build.

Usage: build/venv/bin/python tools/rock_benchmark.py DATA_FOLDER OTHER [NAME ...]

DATA_FOLDER holds ketton.zip, and OTHER is that build's program. The names are steps, steady,
growth and dot; without any, all run. `growth` needs 16 GB of memory and as much of disk.
"""

import argparse
import csv
import json
import os
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any
from zipfile import ZipFile

import numpy as np
from PIL import Image, ImageSequence
from results import PROGRAM

Case = dict[str, Any]
SIDE = 256
DROP = 0.0002
VISCOSITY = 0.01
SIDES = ["x-", "x+", "y-", "y+"]
FLOW = {
    "viscosity": VISCOSITY,
    "boundaries": dict.fromkeys(SIDES, "wall") | {"z-": {"pressure": DROP}, "z+": {"pressure": 0}},
}
TRACER = {"boundaries": dict.fromkeys(SIDES, "no_flux") | {"z-": {"value": 1}, "z+": "outflow"}}
NO_FRAMES: Case = {"fields": []}


class Benchmark:
    def __init__(self, data: Path, release: Path, scratch: Path, rounds: int) -> None:
        self.release, self.scratch, self.rounds = release, scratch, rounds
        with ZipFile(data / "ketton.zip") as archive:
            self.scan = archive.extract(archive.namelist()[0], scratch)
        self.rock: Case = {"geometry": {"file": self.scan, "fluid": 0, "spacing": 1}}

    def run(self, program: Path, case: Case, name: str = "out") -> dict[str, Any]:
        """The summary, with the peak memory and the seconds of a step and of the whole command."""
        file = self.scratch / "case.yaml"
        file.write_text(json.dumps(case))
        options = ["--backend", "cpu", "--overwrite", "--quiet", "--output", self.scratch / name]
        start = time.perf_counter()
        command = [str(word) for word in [program, "run", file, *options]]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status != 0:
            raise SystemExit(f"{program} failed on {case}")
        summary = json.loads((self.scratch / name / "summary.json").read_text())
        return summary | {
            "command": seconds,
            "bytes a voxel": usage.ru_maxrss * 1024 / SIDE**3,
            "step": summary["seconds"]["steps"] / summary["steps"],
            "set-up": summary["seconds"]["setup"],
        }

    def compare(self, title: str, case: Case, keys: list[str]) -> list[dict[str, Any]]:
        """Returns the two summaries of the last round."""
        rounds = [[self.run(p, case) for p in (self.release, PROGRAM)] for _ in range(self.rounds)]
        for key in keys:
            theirs, ours = (median(pair[i][key] for pair in rounds) for i in (0, 1))
            ratios = [pair[0][key] / pair[1][key] for pair in rounds]
            print(f"{title}, {key}: the other {theirs:.3g}, now {ours:.3g};", end=" ")
            print(
                f"ratio {median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})", flush=True
            )
        return rounds[-1]

    def steps(self) -> None:
        flow = self.rock | {"time": {"steps": 96, "step": 1}, "flow": FLOW}
        self.compare("flow", flow, ["bytes a voxel", "step", "set-up"])

        carried = {"tracer": TRACER | {"diffusivity": 1e-3, "velocity": "flow"}}
        self.compare("flow and tracer", flow | {"scalars": carried, "output": NO_FRAMES}, ["step"])

        near = {"time": {"until_steady": 0.1, "steps": 256}, "output": {"fields": ["velocity"]}}
        self.run(PROGRAM, flow | near, "flow")
        velocity = {"file": str(max((self.scratch / "flow").glob("*.vti"))), "array": "velocity"}
        given = {"tracer": TRACER | {"diffusivity": 1e-5, "velocity": velocity}}
        tracer = {"time": {"steps": 96}, "scalars": given, "output": NO_FRAMES}
        self.compare("tracer", self.rock | tracer, ["bytes a voxel", "step"])

    def steady(self) -> None:
        """Both get a low viscosity, and a straight first pressure in case they make none."""
        case = self.rock | {
            "time": {"until_steady": 1e-9, "steps": 5400, "step": 1},
            "flow": FLOW | {"initial": {"pressure": f"{DROP} * (1 - z / {SIDE})"}},
            "output": NO_FRAMES | {"history_every": 100},
        }
        converged = 0.0
        for program in (PROGRAM, self.release):
            summary = self.run(program, case)
            with (self.scratch / "out" / "history.csv").open() as file:
                columns = ["step", "flow.flux.z-", "flow.flux.z+"]
                rows = [[abs(float(row[key])) for key in columns] for row in csv.DictReader(file)]
            step, inflow, outflow = np.array(rows).T
            mean = (inflow + outflow) / 2
            converged = converged or mean[-1]
            gap = np.maximum(abs(mean / converged - 1), abs(inflow - outflow) / converged)
            if gap[-1] > 0.005:
                raise SystemExit(f"{program} is still {gap[-1]:.1%} off")
            needed = step[np.nonzero(gap > 0.005)[0][-1] + 1]
            seconds = summary["set-up"] + needed * summary["step"]
            permeability = mean[-1] * VISCOSITY / SIDE / DROP
            print(f"{program}: within 0.5% after {needed:.0f} steps and {seconds:.1f} s;", end=" ")
            print(f"permeability {permeability:.5f}", flush=True)

    def growth(self) -> None:
        with Image.open(self.scan) as image:
            voxels = np.array([np.array(plane) for plane in ImageSequence.Iterator(image)])
        for side in (SIDE, 2 * SIDE, 3 * SIDE):
            file = self.scratch / "mirrored.raw"
            np.pad(voxels, (0, side - SIDE), "symmetric").tofile(file)
            case = {
                "geometry": {"file": str(file), "cells": [side] * 3, "fluid": 0, "spacing": 1},
                "time": {"steps": 48, "step": 1},
                "flow": FLOW,
                "output": {"fields": ["velocity"]},
            }
            summary = self.run(PROGRAM, case)
            pores = summary["porosity"] * side**3
            memory = summary["bytes a voxel"] * SIDE**3
            print(
                f"{side}³: {memory / 1e9:.3g} GB; for a pore cell {memory / pores:.0f} B,", end=" "
            )
            step, setup = (1e9 * summary[key] / pores for key in ("step", "set-up"))
            print(f"a step {step:.1f} ns, set-up {setup:.0f} ns", flush=True)

    def dot(self) -> None:
        """That of cases/dot.yaml, on the grid at which its error is 1e-3."""
        dye = {
            "diffusivity": 0.008,
            "velocity": [0.08, 0.048, 0.036],
            "initial": {"gaussian": {"center": [24, 40, 46], "radius": 5}},
        }
        case = {
            "domain": {"cells": [30] * 3, "spacing": 32 / 30},
            "time": {"end": 1000, "step": 32 / 30},
            "scalars": {"dye": dye},
        }
        errors = [s["scalars"]["dye"]["error_l2"] for s in self.compare("dot", case, ["command"])]
        print(f"dot, error: the other {errors[0]:.3g}, now {errors[1]:.3g}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("release", type=Path)
    parser.add_argument("names", nargs="*", default=["steps", "steady", "growth", "dot"])
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(options.data, options.release, Path(folder), options.rounds)
        for name in options.names:
            getattr(benchmark, name)()


if __name__ == "__main__":
    main()
