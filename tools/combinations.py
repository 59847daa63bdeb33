"""Checks what needs no exact solution, on random cases that mix all features.

Usage: build/venv/bin/python tools/combinations.py COUNT [--first SEED] [--keep FOLDER]

A case must keep its balance and its range. It must give the same field in other units and with
exchanged and mirrored axes, with a constant added, on the oracle, in the other storage, from its
written case, and after a restart.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
from random_cases import END, Case, Frame, RandomCase
from results import PROGRAM, read_field


class Trial:
    def __init__(self, seed: int, folder: Path, program: Path = PROGRAM) -> None:
        self.seed, self.folder, self.program = seed, folder, program
        count = 3 if seed % 4 == 0 else 2
        self.plain = Frame(list(range(count)), [1] * count)
        self.drawn = RandomCase(seed, self.plain)
        self.case = self.drawn.written()

    def run(self, name: str, case: Case | Path, *options: str, storage: str = "dense") -> Case:
        file = case if isinstance(case, Path) else self.folder / f"{name}.yaml"
        if not isinstance(case, Path):
            file.write_text(json.dumps(case))
        command = [self.program, "run", file, "--output", self.folder / name, "--json", *options]
        env = os.environ | {"ADVECTA_STORAGE": storage, "OMP_NUM_THREADS": "1"}
        result = subprocess.run(
            list(map(str, command)),
            env=env,
            capture_output=True,
            text=True,
            check=False,
            timeout=30,
        )
        if result.returncode != 0:
            raise RuntimeError(f"{name}: {result.stderr.strip()}")
        summary: Case = json.loads(result.stdout)
        return summary

    def values(self, name: str, frame: Frame) -> np.ndarray:
        """Where the solid conducts or not, it is left out."""
        values = (
            frame.restore(read_field(self.folder / name, "c")) - frame.constant
        ) / frame.amount
        if "geometry" not in self.case:
            return values
        return np.where(frame.restore(read_field(self.folder / name, "solid")), 0, values)

    def other_ways(self, is_held: bool) -> dict[str, Frame]:
        """Runs them, and returns the frame of each."""
        random = np.random.default_rng([1, self.seed])
        count = len(self.plain.order)
        order, signs = random.permutation(count).tolist(), random.choice([-1, 1], count).tolist()
        frames = {"frame": Frame(order, signs, *(10 ** random.uniform(-6, 6, 3)).tolist())}
        if self.drawn.keeps_constants:
            frames["constant"] = replace(self.plain, constant=7.5)
        for name, frame in frames.items():
            self.run(name, RandomCase(self.seed, frame).written())
        self.run("oracle", self.case, "--backend", "reference")
        self.run("sparse", self.case, storage="sparse")
        names = ["oracle", "sparse"]
        if not is_held:
            self.run("written", self.folder / "base/case.yaml")
            names.append("written")
        return frames | dict.fromkeys(names, self.plain)

    def restart_error(self, step: float) -> float:
        """A run that is made longer keeps its step, so both get the same one."""
        case = self.case | {"time": {"end": END, "step": step}}
        self.run("whole", case)
        self.run("restart", case, "--set", f"time.end={END / 2}")
        self.run("restart", case, "--restart")
        whole, restarted = (self.values(name, self.plain) for name in ("whole", "restart"))
        return float(np.abs(restarted - whole).max())

    def faults(self) -> list[str]:
        summary = self.run("base", self.case)
        scalar = summary["scalars"]["c"]
        is_held = "steps" in summary.get("flow", {})
        # Rounds end within their tolerance, and a flow in time is held within 1e-3.
        allowed = 1e-6 if self.drawn.is_steady else 1e-2 if is_held else 1e-8
        found = []
        if summary.get("steady") is False or abs(scalar.get("imbalance", 0)) > max(allowed, 1e-5):
            found.append(f"balance: {scalar.get('imbalance')}, {summary['warnings']}")
        is_bounded = self.case["scalars"]["c"].get("bounds") != "none"
        if is_bounded and scalar.get("overshoot", 0) > 1e-6:
            found.append(f"range: {scalar['overshoot']:.2g}")
        wanted = self.values("base", self.plain)
        for name, frame in self.other_ways(is_held).items():
            difference = np.abs(self.values(name, frame) - wanted).max() / max(1, np.ptp(wanted))
            if not difference <= allowed:
                found.append(f"{name}: {difference:.2g}")
        if not self.drawn.is_steady:
            error = self.restart_error(summary["time_step"])
            if not error <= allowed:
                found.append(f"restart: {error:.2g}")
        return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--keep", type=Path, help="a folder for the cases that fail")
    options = parser.parse_args()
    failures = 0
    for seed in range(options.first, options.first + options.count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                faults = Trial(seed, Path(folder)).faults()
            except (RuntimeError, subprocess.TimeoutExpired) as error:
                faults = [str(error)]
            if faults:
                failures += 1
                print(f"seed {seed}:", "; ".join(faults), flush=True)
            if faults and options.keep:
                shutil.copytree(folder, options.keep / str(seed), dirs_exist_ok=True)
    print(f"{failures} of {options.count} cases have a fault")
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main())
