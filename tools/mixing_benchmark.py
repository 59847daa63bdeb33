"""The mixing index at the outlet of a micro-mixer, beside OpenFOAM's limited schemes.

Usage: build/venv/bin/python tools/mixing_benchmark.py DATA_FOLDER

DATA_FOLDER holds microMixer3d.stl. The dye diffuses so little that it should hardly mix. OpenFOAM
gets the voxels and the flow of advecta's run.
"""

import argparse
import json
import tempfile
from pathlib import Path

import numpy as np
import openfoam
import walkers
from flow_benchmark import mixer
from results import read_field, run

DIFFUSIVITY = 1e-9


def mixing_index(values: np.ndarray, weights: np.ndarray) -> float:
    return float(1 - 2 * np.sqrt(np.cov(values, aweights=weights, bias=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    case = mixer(parser.parse_args().data.resolve())
    case["scalars"]["dye"]["diffusivity"] = DIFFUSIVITY
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "case.yaml").write_text(json.dumps(case))
        run(folder / "case.yaml", folder / "out")
        # The stream runs along y, and the peer wants it along the first axis.
        solid, dye, velocity = (
            read_field(folder / "out", name).swapaxes(0, 1) for name in ("solid", "dye", "velocity")
        )
        fluid = solid == 0
        fluxes = walkers.side_fluxes(velocity[..., [0, 2, 1]], fluid)
        print(f"advecta: {mixing_index(dye[-1][fluid[-1]], fluxes[0][-1][fluid[-1]]):.3f}")
        peer = openfoam.Tracer(folder / "peer", fluid, fluxes, dye[0].round().astype(float))
        residence = fluid.sum() / fluxes[0][0].sum()
        for scheme in "limitedLinear 1", "limitedLinear 0.1":
            diffusivity = DIFFUSIVITY / float(case["domain"]["spacing"])
            peer.run(diffusivity, 400, 8 * residence, scheme=scheme)
            values, _, weights = peer.outlet(peer.frames()[-1])
            print(f"OpenFOAM, {scheme}: {mixing_index(values, weights):.3f}", flush=True)


if __name__ == "__main__":
    main()
