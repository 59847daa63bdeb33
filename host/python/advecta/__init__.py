"""Lattice Boltzmann advection-diffusion and flow, tuned for accuracy.

`run` does all that the command `advecta run` does. A `Simulation` takes steps in memory.
"""

import os

from _advecta_native.libraries import explain_import_error

try:
    from . import _core
except ImportError as error:
    raise explain_import_error(error) from None

from ._errors import AdvectaWarning, BackendUnavailable, InputError
from ._result import Result
from ._run import run
from ._simulation import Simulation
from ._studies import properties, refine

__all__ = [
    "AdvectaWarning",
    "BackendUnavailable",
    "InputError",
    "Result",
    "Simulation",
    "properties",
    "refine",
    "run",
]
__version__: str = _core.version

# The child of a fork, as in multiprocessing, would wait for ever for its parent's OpenMP threads.
os.register_at_fork(before=_core.end_threads)
