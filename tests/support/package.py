"""The Python package in the build folder."""

import importlib
import os
import subprocess
import sys

import pytest
from conftest import BUILD

FOLDER = BUILD / "python"
sys.path.insert(0, str(FOLDER))
if not FOLDER.exists():
    pytest.skip("built without ADVECTA_BINDINGS", allow_module_level=True)
package = importlib.import_module("advecta")


def start_python(script, folder, **env):
    return subprocess.Popen(
        [sys.executable, "-c", script],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(FOLDER)} | env,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finish(process, seconds=120):
    """Returns what it printed, and what it complained of."""
    try:
        out, errors = process.communicate(timeout=seconds)
    finally:
        process.kill()
    assert process.returncode == 0, errors
    return out, errors
