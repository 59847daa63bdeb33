"""Prints what a step would cost on a GPU, as counted on the PTX interpreter. No GPU is used.

Usage: tools/gpu_counts.py [FOLDER_OF_PUBLIC_DATA]

With the folder, a part of the Ketton scan is counted too.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from zipfile import ZipFile

PROGRAM = Path(__file__).resolve().parents[1] / "build/advecta-gpu-counts"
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


def count(case: Case, program: Path = PROGRAM) -> dict[str, Any]:
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(case | {"time": {"steps": 8, "step": 1}}, file)
        file.flush()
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


if __name__ == "__main__":
    main()
