"""Runs lbmpy at its best and advecta in turn, checks both answers, and prints the ratios.

Usage: pip install 'lbmpy>=2' py-cpuinfo vtk
       python tools/peer_benchmark.py [--cells 256] [--rounds 5]

lbmpy gets its fastest whole step: TRT, in place, fzyx, vectorised, on OpenMP, with the periodic
wrap. advecta runs whole cases with default settings, and then single kernels of `bench`.
"""

import argparse
import json
import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import lbmpy
import numpy as np
import pystencils as ps
from lbmpy.advanced_streaming import LBMPeriodicityHandling, Timestep
from lbmpy.macroscopic_value_kernels import macroscopic_values_getter, macroscopic_values_setter
from results import FULL_MRT, advecta, run

VELOCITY = (0.05, 0.03, 0.02)
TRANSPORT = 0.05
LARGEST_ERROR = 0.05


class Peer:
    """A wave along x in an oblique stream: of the scalar, or of the velocity along y."""

    def __init__(self, lattice: str, kind: str, precision: str, cells: int, pattern: str) -> None:
        self.cells, self.flow, self.steps = cells, kind == "flow", 0
        stencil = lbmpy.LBStencil(lattice)
        self.data = ps.create_data_handling((cells,) * 3, periodicity=True, default_layout="fzyx")
        pdfs, density, velocity = (
            self.data.add_array(name, values_per_cell=size, dtype=precision, alignment=64)
            for name, size in [("pdfs", stencil.Q), ("density", 1), ("velocity", 3)]
        )
        rate = 1 / (3 * TRANSPORT + 0.5)
        settings = lbmpy.LBMConfig(
            stencil=stencil,
            method=lbmpy.Method.TRT,
            # Nearly equal, so that it is accurate and yet not simplified to one rate.
            relaxation_rates=[rate, rate * 1.0001],
            compressible=True,
            zero_centered=self.flow,
            equilibrium_order=1 if lattice == "D3Q7" else 2,
            velocity_input=None if self.flow else velocity,
            streaming_pattern=pattern,
        )
        options = lbmpy.LBMOptimisation(symbolic_field=pdfs, cse_global=True)
        rule = lbmpy.create_lb_collision_rule(lbm_config=settings, lbm_optimisation=options)
        if kind == "uniform":
            constants = dict(zip(velocity.center_vector, VELOCITY, strict=True))
            rule = rule.new_with_substitutions(constants)

        config = ps.CreateKernelConfig(target=ps.Target.auto_cpu(), default_dtype=precision)
        config.cpu.openmp.enable = True
        config.cpu.vectorize.enable = True
        config.cpu.vectorize.assume_inner_stride_one = True
        config.cpu.vectorize.assume_aligned = True
        self.kernels = {
            step: lbmpy.create_lb_function(
                collision_rule=rule,
                timestep=step,
                lbm_config=settings,
                lbm_optimisation=options,
                config=config,
            )
            for step in (Timestep.EVEN, Timestep.ODD)
        }
        self.wrap = LBMPeriodicityHandling(stencil, self.data, "pdfs", streaming_pattern=pattern)

        def compiled(make: Callable[..., object], *fields: object) -> Callable[..., None]:
            at_rest = {"streaming_pattern": pattern, "previous_timestep": Timestep.ODD}
            return ps.create_kernel(make(rule.method, *fields, pdfs, **at_rest)).compile()

        self.wave_number = 2 * np.pi * max(1, cells // 64) / cells
        self.data.fill("density", 1, ghost_layers=True)
        self.data.cpu_arrays["velocity"][:] = VELOCITY
        self.carrier()[:] += 0.01 * np.sin(self.wave_number * np.arange(cells))[:, None, None]
        self.data.run_kernel(
            compiled(macroscopic_values_setter, density.center, velocity.center_vector)
        )
        self.measure = compiled(macroscopic_values_getter, density, velocity if self.flow else None)

    def carrier(self) -> np.ndarray:
        arrays = self.data.cpu_arrays
        return (arrays["velocity"][..., 1] if self.flow else arrays["density"])[1:-1, 1:-1, 1:-1]

    def mlups(self, steps: int = 12) -> float:
        start = time.perf_counter()
        for _ in range(steps // 2):
            for step, kernel in self.kernels.items():
                self.wrap(step.next())
                self.data.run_kernel(kernel)
        self.steps += steps
        return self.cells**3 * steps / (time.perf_counter() - start) / 1e6

    def error(self) -> float:
        """Of the wave, relative to its amplitude."""
        self.data.run_kernel(self.measure)
        phase = self.wave_number * (np.arange(self.cells) - VELOCITY[0] * self.steps)
        wave = 0.01 * np.exp(-TRANSPORT * self.wave_number**2 * self.steps) * np.sin(phase)
        exact = (VELOCITY[1] if self.flow else 1) + wave[:, None, None]
        return float(np.abs(self.carrier() - exact).max() / 0.01)


def default_scalars(cells: int) -> dict[str, dict[str, Any]]:
    """But for the one ball, no part of a field is level, so that advecta skips none."""
    x, y, z = (f"2 * pi * {axis} / {cells}" for axis in "xyz")
    waves = f"0.5 + 0.4 * sin({x}) * sin({y}) * cos({z})"
    stream = [f"0.04 + 0.01 * sin({y})", f"0.01 * sin({z})", 0]
    ends = {"x-": {"value": 1}, "x+": "outflow"}
    eddies = [f"0.05 * sin({x}) * cos({y})", f"-0.05 * cos({x}) * sin({y})", 0]
    ball = " + ".join(f"({axis} - {cells / 2})^2" for axis in "xyz") + f" < {cells / 4}^2"
    fed = {"velocity": stream, "initial": waves, "boundaries": ends}
    carried = {"velocity": VELOCITY, "diffusivity": 0.005}
    return {
        "a stream from an inlet, Péclet 2": fed | {"diffusivity": 0.025},
        "a stream from an inlet, Péclet 100": fed | {"diffusivity": 0.0005},
        "periodic eddies": {"velocity": eddies, "initial": waves, "diffusivity": 0.025},
        "fronts everywhere": carried | {"initial": "sin(x / 5) * sin(y / 5) * sin(z / 5) > 0"},
        "one ball": carried | {"initial": ball},
    }


def speed_of_case(scalar: dict[str, Any], cells: int, precision: str) -> float:
    case = {"domain": {"cells": [cells] * 3}, "time": {"end": 64}, "precision": precision}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "case.json")
        output = {"fields": [], "history_every": 1000}
        file.write_text(json.dumps(case | {"scalars": {"c": scalar}, "output": output}))
        summary = run(file, Path(folder, "out"), {})
    if not abs(summary["scalars"]["c"]["imbalance"]) < 1e-4:
        raise SystemExit(f"advecta loses its scalar in {scalar}")
    return float(summary["mlups"])


def speed_of_kernel(options: list[str], cells: int, precision: str) -> float:
    settings = ["--precision", precision, "--cells", cells, "--backend", "cpu", "--rounds", 1]
    result = advecta("bench", *settings, *options)
    if not result["error_l2"] < LARGEST_ERROR:
        raise SystemExit(f"advecta has a wrong answer with {options}")
    return float(result["mlups"])


def rows(cells: int) -> dict[str, dict[str, Callable[[int, str], float]]]:
    """By the kind of lbmpy's step."""
    found: dict[str, dict[str, Callable[[int, str], float]]] = {"stored": {}, "uniform": {}}
    for name, scalar in default_scalars(cells).items():
        kind = "uniform" if scalar["velocity"] == VELOCITY else "stored"
        found[kind][name] = partial(speed_of_case, scalar)
    found["stored"]["plain, stored"] = partial(speed_of_kernel, ["--stored-velocity"])
    found["uniform"]["plain, uniform"] = partial(speed_of_kernel, FULL_MRT)
    return found | {"flow": {"a flow": partial(speed_of_kernel, ["--flow"])}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=256)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--precision", default="float32", choices=["float32", "float64"])
    parser.add_argument("--pattern", default="aa", choices=["aa", "esotwist", "esopull", "esopush"])
    parser.add_argument("--only", default="", help="a part of the names of the rows")
    options = parser.parse_args()
    print(f"lbmpy {lbmpy.__version__}, D3Q19, {options.cells}³ cells, {os.cpu_count()} threads")
    print("| case | lbmpy MLUPS | advecta MLUPS | ratio (range) |\n" + "|---" * 4 + "|")
    for kind, speeds in rows(options.cells).items():
        names = [name for name in speeds if options.only in name]
        if not names:
            continue
        peer = Peer("D3Q19", kind, options.precision, options.cells, options.pattern)
        peer.mlups(2)
        for name in names:
            pairs = [
                (speeds[name](options.cells, options.precision), peer.mlups())
                for _ in range(options.rounds)
            ]
            ours, theirs = (median(column) for column in zip(*pairs, strict=True))
            ratios = [a / b for a, b in pairs]
            spread = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f})"
            print(f"| {name} | {theirs:.0f} | {ours:.0f} | {spread} |", flush=True)
        if not peer.error() < LARGEST_ERROR:
            raise SystemExit(f"lbmpy has a wrong answer for the kind {kind}")


if __name__ == "__main__":
    main()
