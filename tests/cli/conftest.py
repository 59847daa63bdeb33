import json
import os
import subprocess
from pathlib import Path

import pytest

BUILD = Path(os.environ.get("ADVECTA_BUILD_DIR", Path(__file__).parents[2] / "build"))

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


class Program:
    """The program, run in a folder that holds dot.yaml."""

    def __init__(self, name, folder):
        self.path = BUILD / name
        self.folder = folder

    def __call__(self, *arguments, code=0, env=None, **options):
        result = subprocess.run(
            [self.path, *map(str, arguments)],
            cwd=self.folder,
            env=os.environ | (env or {}),
            capture_output=True,
            text=True,
            check=False,
            **options,
        )
        assert result.returncode == code, result.stderr
        return result

    def json(self, *arguments, **options):
        return json.loads(self(*arguments, "--json", **options).stdout)


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "dot.yaml").write_text(DOT)
    return tmp_path


@pytest.fixture
def advecta(folder):
    return Program("advecta", folder)


@pytest.fixture
def emulated(folder):
    return Program("advecta-cuda-emulated", folder)
