"""The variational 2-RDM method: certified lower bounds to full CI, and brackets on the exact energy.

Energies are in hartree and include the constant. Integrals are in chemists' order, and RDMs in PySCF's. The adapters
``v2rdm.pyscf`` and ``v2rdm.psi4`` are imported by name.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ._calculations import Estimate, Interrupted, bracket, estimate, fci, solve, write_fcidump, write_sdpa
    from ._errors import ConvergenceWarning, EngineError, InputError, InputWarning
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

_MODULES = ("_errors", "_options", "_problems", "_progress", "_result", "_calculations")


def __getattr__(name: str) -> Any:
    """The API is loaded at its first use. So the command v2rdm starts without NumPy, which alone can pass ulimit -v."""
    if name not in __all__:
        raise AttributeError(f"module 'v2rdm' has no attribute {name!r}")
    modules = [import_module(f"{__name__}.{module}") for module in _MODULES]
    value = next(getattr(module, name) for module in modules if hasattr(module, name))
    globals()[name] = value
    return value


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
