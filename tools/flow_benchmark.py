"""The time of the whole command for steady flows, in turn with another build.

Usage: build/venv/bin/python tools/flow_benchmark.py DATA_FOLDER OTHER [NAME ...]

DATA_FOLDER holds ketton.zip, electrode.tiff and microMixer3d.stl. OTHER is that build's program.
The names are ketton, electrode, cylinder, mixer and cavity; without any, all run. The name
simpleFoam takes 128³ voxels of the scan on one core, beside OpenFOAM.
"""

import argparse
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
import openfoam
import yaml
from PIL import Image, ImageSequence
from results import PROGRAM, ROOT
from scipy import ndimage

Case = dict[str, Any]
CASES = Path(__file__).parent / "cases"


def rock(file: Path, spacing: float, pressure: float) -> Case:
    case: Case = yaml.safe_load((CASES / "ketton.yaml").read_text())
    flow = case["flow"]
    del flow["steady"]
    flow["boundaries"]["x-"] = {"pressure": pressure}
    geometry = {"file": str(file), "fluid": 0, "spacing": spacing}
    return {"geometry": geometry, "time": {"until_steady": 1e-2}, "flow": flow}


def cylinder() -> Case:
    """Schäfer and Turek's 2D-1, at 20 cells a diameter. Its drag is 5.5795, or 500 force_x."""
    inlet = {"velocity": ["1.2 * y * (0.41 - y) / 0.41^2", 0]}
    ends = {"x-": inlet, "x+": {"pressure": 0}, "y-": "wall", "y+": "wall"}
    return {
        "domain": {"cells": [440, 82], "spacing": 0.005},
        "geometry": {"formula": "(x - 0.2)^2 + (y - 0.2)^2 < 0.05^2"},
        "time": {"until_steady": 1e-4},
        "flow": {"viscosity": 1e-3, "boundaries": ends},
    }


def mixer(data: Path) -> Case:
    case: Case = yaml.safe_load((CASES / "mixer.yaml").read_text())
    case["geometry"]["file"] = str(data / "microMixer3d.stl")
    return case | {"time": {"until_steady": 1e-3}}


def cavity() -> Case:
    case: Case = yaml.safe_load((ROOT / "cases/heated-cavity.yaml").read_text())
    return case | {"domain": {"cells": [128, 128], "spacing": 1 / 128}}


def run(program: Path, case: Case, scratch: Path, *options: str) -> dict[str, float]:
    (scratch / "case.yaml").write_text(json.dumps(case))
    command = [program, "run", scratch / "case.yaml", "--output", scratch / "out", "--overwrite"]
    start = time.perf_counter()
    process = subprocess.Popen(
        [*map(str, command), *options], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status != 0:
        raise SystemExit(f"{program} failed on {case}")
    summary = json.loads((scratch / "out/summary.json").read_text())
    results = summary["flow"] | next(iter(summary["scalars"].values()), {})
    shown = ("permeability", "force_x", "force_y", "outlet.outlet", "flux.x-")
    figures = {"seconds": seconds, "steps": summary["steps"], "MB": usage.ru_maxrss / 1024}
    return figures | {key: results[key] for key in shown if key in results}


def beside_simple_foam(scan: Path, scratch: Path) -> None:
    """The peer is timed until it stays within 0.2% of its last value, without its mesh."""
    pages = np.stack([np.asarray(page) for page in ImageSequence.Iterator(Image.open(scan))])
    pores = ndimage.label(pages[128:, 128:, 128:] == 0)[0]
    fluid = np.isin(pores, np.intersect1d(pores[0], pores[-1])) & (pores > 0)
    np.save(scratch / "crop.npy", (~fluid).astype(np.uint8))
    own = run(PROGRAM, rock(scratch / "crop.npy", 15e-6, 10), scratch, "--threads", "1")
    print(f"advecta: {own['seconds']:.2f} s, {own['permeability'] / 15e-6**2:.5f} square voxels")
    for relaxation in 0.8, 0.9, 0.95:
        values, seconds = openfoam.permeabilities(scratch / "peer", fluid, 60, relaxation)
        first = int(np.flatnonzero(abs(values / values[-1] - 1) > 2e-3)[-1]) + 1
        print(
            f"simpleFoam, relaxed by {relaxation}: {first + 1} iterations, {values[-1]:.5f}, "
            f"{seconds[first] / own['seconds']:.1f} times as long",
            flush=True,
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("other", type=Path)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    data = options.data.resolve()
    with tempfile.TemporaryDirectory() as folder, ZipFile(data / "ketton.zip") as archive:
        scratch = Path(folder)
        cases = {
            "ketton": rock(Path(archive.extract("ketton.tif", scratch)), 15e-6, 20),
            "electrode": rock(data / "electrode.tiff", 1e-6, 100),
            "cylinder": cylinder(),
            "mixer": mixer(data),
            "cavity": cavity(),
        }
        for name in options.names or cases:
            if name == "simpleFoam":
                beside_simple_foam(scratch / "ketton.tif", scratch)
                continue
            pairs = [
                [run(program, cases[name], scratch) for program in (PROGRAM, options.other)]
                for _ in range(options.rounds)
            ]
            ratio = median(other["seconds"] / own["seconds"] for own, other in pairs)
            print(f"{name}: the other build takes {ratio:.2f} times as long")
            for title, figures in zip(("this", "the other"), pairs[-1], strict=True):
                listed = ", ".join(f"{key} {value:.5g}" for key, value in figures.items())
                print(f"  {title}: {listed}", flush=True)


if __name__ == "__main__":
    main()
