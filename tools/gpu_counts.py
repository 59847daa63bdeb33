"""Prints what a step would cost on a GPU, as counted on the PTX interpreter. No GPU is used.

Usage: tools/gpu_counts.py [FOLDER_OF_PUBLIC_DATA]

It then runs whole commands on the emulated back end, and counts what crosses the bus after set-up.
With the folder, a part of the Ketton scan is counted too.
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import yaml

BUILD = Path(__file__).resolve().parents[1] / "build"
Case = dict[str, Any]

FLOW = {"viscosity": 0.05, "scheme": "bgk", "force": [1e-6, 0, 0]}
WALLS = {"y-": "wall", "y+": "wall"}
GRAINS = "sin(x / 6 + cos(z / 9)) + sin(y / 5 + cos(x / 11)) + sin(z / 7 + cos(y / 8)) < 1"
CASES: dict[str, Case] = {
    "a periodic box": {
        "domain": {"cells": [64, 32, 16]},
        "scalars": {"dye": {"diffusivity": 0.05, "velocity": [0.05, 0, 0], "scheme": "bgk"}},
    },
    "a channel, 64 cells wide": {
        "domain": {"cells": [64, 64, 8]},
        "flow": FLOW | {"boundaries": WALLS},
    },
    "a rock": {
        "domain": {"cells": [64, 64, 48]},
        "geometry": {"formula": GRAINS, "walls": "staircase"},
        "flow": FLOW,
    },
}


def commands() -> dict[str, tuple[Case, Case, Case]]:
    """Each is a case on 32³ cells, with the `time` of a short run and that of a longer one."""
    box = {"domain": {"cells": [32] * 3}}
    readme = yaml.safe_load((Path(__file__).parent / "cases/ketton.yaml").read_text())
    grains = GRAINS.replace("x", "(x * 1e5)").replace("y", "(y * 1e5)").replace("z", "(z * 1e5)")
    readme["domain"] = {"cells": [32] * 3, "spacing": 15e-6}
    readme["geometry"] = {"formula": grains, "walls": "staircase"}
    readme["flow"]["boundaries"]["x-"] = {"pressure": 0.1}
    flow = {key: value for key, value in readme["flow"].items() if key != "steady"}
    decaying = {"tracer": readme["scalars"]["tracer"] | {"decay": 0.5}}
    loose, tight = {"until_steady": 1e-2}, {"until_steady": 1e-4}

    def dye(velocity: object, **keys: object) -> tuple[Case, Case, Case]:
        scalar = {"diffusivity": 0.02, "velocity": velocity, "initial": "x < 9"} | keys
        rows = {"output": {"history_every": 1000}}
        return box | rows | {"scalars": {"c": scalar}}, {"steps": 2}, {"steps": 10}

    frames = {"file": "frames/fields.pvd", "array": "velocity"}
    wave = ["0.02 * sin(x / 5 - t / 9)", "0.02 * cos(x / 5 - t / 9)", 0]
    return {
        "the README's case": (readme, {"end": 0.5}, {"end": 1}),
        "its flow": (readme | {"flow": flow, "scalars": {}}, loose, tight),
        "its tracer, steady": (readme | {"scalars": decaying}, loose, tight),
        "a series of files": dye(frames),
        "a series in the plain form": dye(frames, divergence_free=False),
        "a travelling wave": dye(wave, divergence_free=True),
    }


def traffic(case: Case, short: Case, long: Case, build: Path = BUILD) -> dict[str, float]:
    """The bytes to the host and to the device, for each step that the longer run adds."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(setup: Case, name: str, backend: str) -> list[int]:
            (folder / "case.json").write_text(json.dumps({k: v for k, v in setup.items() if v}))
            options = ["--output", name, "--backend", backend]
            subprocess.run(
                [str(build / "advecta-cuda-emulated"), "run", "case.json", *options],
                cwd=folder,
                env=os.environ | {"ADVECTA_EMULATED_TRAFFIC": "bytes"},
                capture_output=True,
                check=True,
            )
            summary = json.loads((folder / name / "summary.json").read_text())
            moved = (folder / "bytes").read_text().split() if backend == "cuda" else []
            return [summary["steps"], *map(int, moved)]

        eddy = FLOW | {"initial": {"velocity": ["0.02 * sin(pi * y / 16)", 0, 0]}}
        run({"domain": {"cells": [32] * 3}, "time": {"steps": 20}, "flow": eddy}, "frames", "cpu")
        few, more = (
            run(case | {"time": short}, "a", "cuda"),
            run(case | {"time": long}, "b", "cuda"),
        )
    steps, to_host, to_device = (b - a for a, b in zip(few, more, strict=True))
    return {"steps": steps, "to_host": to_host / steps, "to_device": to_device / steps}


def count(case: Case, build: Path = BUILD) -> dict[str, Any]:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(case | {"time": {"steps": 8, "step": 1}}, file)
        file.flush()
        program = build / "advecta-gpu-counts"
        result: dict[str, Any] = json.loads(subprocess.check_output([program, file.name]))
        return result


def main() -> None:
    cases = dict(CASES)
    with tempfile.TemporaryDirectory() as scratch:
        if len(sys.argv) > 1:
            with ZipFile(Path(sys.argv[1], "ketton.zip")) as archive:
                scan = archive.extract(archive.namelist()[0], scratch)
            rock = {"geometry": {"file": scan, "fluid": 0, "spacing": 1}, "flow": FLOW}
            rock["domain"] = {"cells": [128, 128, 32], "spacing": 1, "origin": [64, 64, 112]}
            tracer = {"diffusivity": 0.01, "velocity": "flow", "initial": "x < 9"}
            cases |= {"the Ketton scan": rock, "with a tracer": rock | {"scalars": {"c": tracer}}}
        for name, case in cases.items():
            print(name, json.dumps(count(case)), flush=True)
    for name, command in commands().items():
        print(name, json.dumps(traffic(*command)), flush=True)


if __name__ == "__main__":
    main()
