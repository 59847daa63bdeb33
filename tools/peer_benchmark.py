"""Runs lbmpy at its best and advecta in turn, checks both answers, and prints the ratios.

Usage: pip install lbmpy==1.4.1 py-cpuinfo vtk
       python tools/peer_benchmark.py [--cells 256] [--rounds 5]

lbmpy gets its fastest whole step: TRT, in place, fzyx, vectorised, on OpenMP, with the periodic
wrap. advecta runs its full MRT kernel, but in the rows named two-rates.
"""

import argparse
import itertools
import os
import time
from collections.abc import Callable
from statistics import median

import lbmpy
import numpy as np
import pystencils as ps
from lbmpy.advanced_streaming import LBMPeriodicityHandling, Timestep
from lbmpy.macroscopic_value_kernels import macroscopic_values_getter, macroscopic_values_setter
from pystencils.backends.simd_instruction_sets import get_supported_instruction_sets
from results import FULL_MRT, advecta

VELOCITY = (0.05, 0.03, 0.02)
TRANSPORT = 0.05
KINDS = {
    "uniform": FULL_MRT,
    "two-rates": [],
    "stored": ["--stored-velocity"],
    "stored-bounds": ["--stored-velocity", "--bounds"],
    "flow": ["--flow"],
}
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
        if kind in ("uniform", "two-rates"):
            constants = dict(zip(velocity.center_vector, VELOCITY, strict=True))
            rule = rule.new_with_substitutions(constants)

        vectors = {
            "instruction_set": get_supported_instruction_sets()[-1],
            "assume_inner_stride_one": True,
            "assume_aligned": True,
        }
        config = ps.CreateKernelConfig(
            cpu_openmp=True,
            cpu_vectorize_info=vectors,
            data_type=precision,
            default_number_float=precision,
        )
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


def compare(lattice: str, kind: str, precision: str, options: argparse.Namespace) -> str:
    peer = Peer(lattice, kind, precision, options.cells, options.pattern)
    peer.mlups(2)
    theirs, ours = [], []
    for _ in range(options.rounds):
        theirs.append(peer.mlups())
        settings = ["--lattice", lattice, "--precision", precision, "--cells", options.cells]
        result = advecta("bench", *settings, *KINDS[kind], "--backend", "cpu", "--rounds", 1)
        ours.append(result["mlups"])
    errors = {"lbmpy": peer.error(), "advecta": result["error_l2"]}
    if not max(errors.values()) < LARGEST_ERROR:
        raise SystemExit(f"{lattice} {kind} {precision}: a wrong answer: {errors}")
    ratio = median(a / b for a, b in zip(ours, theirs, strict=True))
    speeds = f"{median(theirs):.0f} | {median(ours):.0f}"
    return f"| {lattice} | {kind} | {precision} | {speeds} | {ratio:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=256)
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--pattern", default="aa", choices=["aa", "esotwist", "esopull", "esopush"])
    parser.add_argument("--only", default="", help="such as 'D3Q19 flow float32'")
    options = parser.parse_args()
    print(f"lbmpy {lbmpy.__version__}, {options.cells}³ cells, {os.cpu_count()} threads")
    print("| lattice | velocity | precision | lbmpy MLUPS | advecta MLUPS | ratio |")
    print("|---" * 6 + "|")
    scalars = itertools.product(["D3Q19", "D3Q15", "D3Q7"], ["uniform", "stored"])
    others = [("D3Q19", kind) for kind in ("two-rates", "stored-bounds", "flow")]
    for case, precision in itertools.product([*scalars, *others], ["float32", "float64"]):
        if options.only in " ".join([*case, precision]):
            print(compare(*case, precision, options), flush=True)


if __name__ == "__main__":
    main()
