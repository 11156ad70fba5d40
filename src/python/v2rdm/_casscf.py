"""What PySCF's CASSCF needs from a solver whose energies are only as good as its tolerance."""

from __future__ import annotations

import math
from typing import Any

from ._errors import ConvergenceWarning

DEFAULT_TOLERANCE = 1e-6

# A converged energy moves by up to about this share of the tolerance from one solve to the next.
_NOISE = 0.1

# The orbital gradient, in hartree per radian, is as noisy as this times the root of the tolerance.
_GRADIENT_NOISE = 0.1

# A run is stuck once so many steps in a row have stayed within the noise, and gained nothing.
_STEPS_IN_NOISE = 8


def thresholds(tolerance: float | None) -> dict[str, Any]:
    """The settings of a CASSCF that a solver of this tolerance can meet. The default one meets PySCF's own."""
    if tolerance is None or tolerance <= DEFAULT_TOLERANCE:
        return {}

    # PySCF's micro steps would each solve afresh, and gain less than the noise.
    gradient = _GRADIENT_NOISE * math.sqrt(tolerance)
    return {"conv_tol": _NOISE * tolerance, "conv_tol_grad": gradient, "max_cycle_micro": 1}


class NoiseWatch:
    """PySCF tells a solver nothing of its thresholds, so only the energies of a run show that they are too tight."""

    def __init__(self) -> None:
        self._energies: list[float] = []
        self._has_warned = False

    def see(self, energy: float, tolerance: float | None) -> list[Warning]:
        """Takes the energy of one macro step. It warns once."""
        tolerance = tolerance or DEFAULT_TOLERANCE
        self._energies = [*self._energies, energy][-_STEPS_IN_NOISE:]
        if self._has_warned or len(self._energies) < _STEPS_IN_NOISE:
            return []
        is_in_noise = max(self._energies) - min(self._energies) <= tolerance
        rises = sum(later > earlier for earlier, later in zip(self._energies, self._energies[1:], strict=False))
        if not is_in_noise or rises < 2:
            return []

        self._has_warned = True
        text = (
            f"For {_STEPS_IN_NOISE} steps the energy has only wavered within the solver's tolerance of {tolerance:g}, "
            "so PySCF's thresholds are tighter than it can meet; use v2rdm.pyscf.CASSCF, which sets conv_tol and "
            "conv_tol_grad to suit, or tighten the tolerance."
        )
        return [ConvergenceWarning(text)]
