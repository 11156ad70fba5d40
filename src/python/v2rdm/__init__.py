"""The variational 2-RDM method: certified lower bounds to full CI, and brackets on the exact energy.

Energies are in hartree and include the constant. Integrals are in chemists' order, and RDMs in PySCF's. The adapters
``v2rdm.pyscf`` and ``v2rdm.psi4`` are imported by name.
"""

from ._calculations import Estimate, bracket, estimate, fci, solve, write_fcidump, write_sdpa
from ._errors import ConvergenceWarning, EngineError, InputError, InputWarning, Interrupted
from ._options import FciOptions, Options, SolveOptions
from ._problems import AtomicShell, Hubbard
from ._progress import Progress
from ._result import Component, Result, load

__version__ = "0.1.0"

__all__ = [
    "AtomicShell",
    "Component",
    "ConvergenceWarning",
    "EngineError",
    "Estimate",
    "FciOptions",
    "Hubbard",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Options",
    "Progress",
    "Result",
    "SolveOptions",
    "bracket",
    "estimate",
    "fci",
    "load",
    "solve",
    "write_fcidump",
    "write_sdpa",
]
