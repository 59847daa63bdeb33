"""The time to an answer for a tracer in a cube of the Ketton scan, beside OpenFOAM.

Usage: build/venv/bin/python tools/answer_benchmark.py DATA_FOLDER [options]

DATA_FOLDER holds ketton.zip. All programs take one core, and run in turn. They get the same voxels
and the same fluxes. Our time includes reading the velocity and removing its divergence, and
OpenFOAM's includes neither.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from functools import partial
from itertools import product
from pathlib import Path
from statistics import median
from typing import Any
from zipfile import ZipFile

import numpy as np
import openfoam
import walkers
from PIL import Image, ImageSequence
from results import PROGRAM, advecta, read_field

SIDES = ["x-", "x+", "y-", "y+"]
EIGHTHS = np.arange(1, 9) / 8
Answer = tuple[list[float], float]  # the outlet, and the seconds of the command


class Rock:
    def __init__(self, data: Path, folder: Path, side: int, corner: int) -> None:
        self.folder = folder
        with ZipFile(data / "ketton.zip") as archive:
            picture = Image.open(archive.extract(archive.namelist()[0], folder))
            scan = np.stack([np.asarray(page) for page in ImageSequence.Iterator(picture)])
        crop = scan[corner : corner + side, corner : corner + side, corner : corner + side]
        np.save(folder / "scan.npy", crop.T)
        self.fluid = crop == 0
        ends = {"z-": {"pressure": 2e-4}, "z+": {"pressure": 0}}
        flow = {"viscosity": 0.02, "boundaries": dict.fromkeys(SIDES, "wall") | ends}
        self.geometry = {"geometry": {"file": "scan.npy", "fluid": 0, "spacing": 1}}
        output = {"fields": ["velocity"]}
        self.run(PROGRAM, "flow", {"time": {"until_steady": 1e-3}, "flow": flow, "output": output})
        self.fluxes = walkers.side_fluxes(read_field(folder / "flow", "velocity"), self.fluid)
        self.top_speed = float(max(np.abs(flux).max() for flux in self.fluxes))
        self.residence = float(self.fluid.sum() / self.fluxes[0][0].sum())
        self.peer = openfoam.Tracer(folder / "peer", self.fluid, self.fluxes)

    def run(self, program: Path, name: str, case: dict[str, Any]) -> dict[str, Any]:
        file = self.folder / f"{name}.yaml"
        file.write_text(json.dumps(self.geometry | case))
        options = ["--output", self.folder / name, "--overwrite", "--quiet", "--threads", 1]
        start = time.perf_counter()
        summary = advecta("run", file, *options, program=program)
        return summary | {"command": time.perf_counter() - start}

    def tracer(self, program: Path, peclet: float, is_steady: bool) -> Answer:
        scalar = {
            "diffusivity": self.top_speed / peclet,
            "decay": is_steady / self.residence,
            "velocity": {"file": "flow/fields.pvd", "frame": "last", "array": "velocity"},
            "boundaries": dict.fromkeys(SIDES, "no_flux") | {"z-": {"value": 1}, "z+": "outflow"},
        }
        if program == PROGRAM:  # the peers' fluxes keep no rate either
            scalar["keep_rates"] = "none"
        length = {"until_steady": 1e-3} if is_steady else {"end": self.residence}
        name = f"{'steady' if is_steady else 'curve'}-{peclet}"
        summary = self.run(program, name, {"time": length, "scalars": {"c": scalar}})
        if is_steady:
            return [summary["scalars"]["c"]["outlet.z+"]], summary["command"]
        rows = np.genfromtxt(
            self.folder / name / "history.csv", delimiter=",", names=True, deletechars=""
        )
        curve = np.interp(self.residence * EIGHTHS, rows["time"], rows["c.outlet.z+"])
        return list(curve), summary["command"]

    def quickest_peer(self, peclet: float) -> Callable[[], Answer]:
        """With the fewest steps after which its steady outlet is within 0.001 of where it ends."""

        def run(steps: int, pace: float) -> Answer:
            end = steps * pace * self.residence
            return self.peer.run(self.top_speed / peclet, steps, end, 1 / self.residence)

        final = run(48, 0.25)[0][0]
        for steps, pace in product((3, 4, 6, 8, 12, 16, 24, 48), (1, 0.5, 0.25)):
            if abs(run(steps, pace)[0][0] - final) < 1e-3:
                print(f"  OpenFOAM takes {steps} steps of {pace} pore volumes")
                return partial(run, steps, pace)
        raise AssertionError("the last pair gave the final value")


def race(runners: dict[str, Callable[[], Answer]], rounds: int, right: np.ndarray | None) -> None:
    answers = [{name: run() for name, run in runners.items()} for _ in range(rounds)]
    for name in runners:
        outlet = answers[0][name][0]
        result = (
            f"outlet {outlet[0]:.4f}" if right is None else f"off {abs(outlet - right).max():.4f}"
        )
        seconds = median(row[name][1] for row in answers)
        ratio = median(row[name][1] / row["advecta"][1] for row in answers)
        print(f"  {name:24} {seconds:7.2f} s, {ratio:6.1f} times ours, {result}", flush=True)


def compare(rock: Rock, peclet: float, is_steady: bool, options: argparse.Namespace) -> None:
    print(f"{'steady with decay' if is_steady else 'breakthrough'}, cell Péclet number {peclet}")
    diffusivity, residence = rock.top_speed / peclet, rock.residence
    runners: dict[str, Callable[[], Answer]] = {
        "advecta": lambda: rock.tracer(PROGRAM, peclet, is_steady)
    }
    if options.beside:
        runners["the other build"] = lambda: rock.tracer(options.beside, peclet, is_steady)
    if is_steady:
        return race(runners | {"OpenFOAM": rock.quickest_peer(peclet)}, options.rounds, None)
    runners["OpenFOAM, 64 steps"] = lambda: rock.peer.run(diffusivity, 64, residence)
    runners["OpenFOAM, 128 steps"] = lambda: rock.peer.run(diffusivity, 128, residence)
    arrivals = walkers.arrival_times(rock.fluxes, rock.fluid, diffusivity, residence)
    right = (arrivals[:, None] <= residence * EIGHTHS).mean(0)
    print("  walkers:", *right.round(4))
    return race(runners, options.rounds, right)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--side", type=int, default=64, help="of the cube, in voxels")
    parser.add_argument("--corner", type=int, default=128)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--beside", type=Path, help="another build of advecta to time")
    parser.add_argument("--only", choices=["steady", "breakthrough"])
    parser.add_argument("--keep", type=Path, help="a folder for the cases and their results")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        folder.mkdir(exist_ok=True)
        rock = Rock(options.data, folder, options.side, options.corner)
        for kind in [options.only] if options.only else ["steady", "breakthrough"]:
            for peclet in (50, 1000):
                compare(rock, peclet, kind == "steady", options)


if __name__ == "__main__":
    main()
