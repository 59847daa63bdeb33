import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

sys.path.append(str(Path(__file__).parents[1] / "tools"))

BUILD = Path(os.environ.get("ADVECTA_BUILD_DIR", Path(__file__).parents[1] / "build"))

DOT = """\
domain: {cells: [24, 20, 16]}
time: {steps: 25}
scalars:
  dye:
    diffusivity: 0.02
    velocity: [0.08, 0.048, 0.036]
    scheme: cubic-2
    initial: {gaussian: {center: [12, 10, 8], radius: 4}}
output: {every: 10}
"""


# Walls, an obstacle, a coupled flow, and inputs that depend on time.
COUPLED = """\
domain: {cells: [18, 9, 11]}
time: {steps: 60}
geometry: {formula: (x - 8)^2 + (y - 4)^2 + (z - 5)^2 < 9}
flow:
  viscosity: 0.05
  buoyancy: {scalar: heat, acceleration: [0, 0, 1e-4]}
  boundaries: {x-: {velocity: [0.03, 0, 0]}, x+: {pressure: 0}, y-: wall, y+: slip}
scalars:
  heat:
    diffusivity: 0.05
    velocity: flow
    source: 1e-3 * sin(t / 7 + z)
    boundaries: {x-: {value: 1 + sin(t / 9)}, x+: outflow, y-: no_flux, y+: {flux: 0.01}}
output: {every: 20, history_every: 5, probes: {wake: [13, 4, 5.2]}}
checkpoint: {every: 25}
"""


def mpirun(count):
    # Open MPI 5 has no --quiet, and ignores this setting of version 4.
    quiet = ["--mca", "orte_execute_quiet", "1"]
    return ["mpirun", "--allow-run-as-root", "--oversubscribe", *quiet, "-n", str(count)]


class Program:
    """The program, run in a folder that holds dot.yaml and coupled.yaml."""

    def __init__(self, name, folder, launcher=()):
        self.path = BUILD / name
        self.folder = folder
        self.launcher = launcher

    def on_ranks(self, count):
        return Program(self.path, self.folder, mpirun(count))

    def start(self, *arguments):
        return subprocess.Popen(
            [*self.launcher, self.path, *map(str, arguments)],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        )

    def __call__(self, *arguments, code=0, env=None, **options):
        result = subprocess.run(
            [*self.launcher, self.path, *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | (env or {}),
            capture_output=True,
            text=True,
            check=False,
            **{"timeout": 300} | options,
        )
        assert result.returncode == code, result.stderr
        return result

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)

    def write_json(self, name, case):
        (self.folder / name).write_text(json.dumps(case))

    def run_text(self, case, *settings):
        """The summary of a run of this text, as a.yaml and with each setting given to --set."""
        (self.folder / "a.yaml").write_text(case)
        options = [word for setting in settings for word in ("--set", setting)]
        return self.json("run", "a.yaml", "--overwrite", *options)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dot.yaml").write_text(DOT)
    (tmp_path / "coupled.yaml").write_text(COUPLED)
    return tmp_path


@pytest.fixture
def advecta(folder):
    return Program("advecta", folder)


@pytest.fixture
def emulated(folder):
    return Program("advecta-cuda-emulated", folder)
