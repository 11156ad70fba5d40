"""Where the state that v2rdm found may not be the one that PySCF's own solver would have."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from ._calculations import calculate
from ._errors import InputError, InputWarning
from ._irreps import has_irrep
from ._protocol import Message
from ._result import Result

# The tolerance, in hartree, at which two spins are compared.
_ROUGH = 1e-3

# FCI settles a doubt about the irrep if it has no more determinants than this.
_FEW_DETERMINANTS = 100_000

# Two exact energies this close, in hartree, are one level.
_DEGENERATE = 1e-6


def doubt_irrep(result: Result, irrep: int, labels: Sequence[int], limits: Mapping[str, Any]) -> list[Warning]:
    """For an irrep that could not be imposed. The RDMs of weak conditions can look like another irrep's, so only FCI
    makes the warning certain."""
    if result.h1 is None or len(result.h1) != len(labels):
        return []
    verdict = has_irrep(result, labels, irrep)
    if verdict or (verdict is None and irrep == 0):
        return []
    is_lowest = _is_lowest(result, irrep, labels, limits)
    if is_lowest:
        return []
    found = "may be" if is_lowest is None else "is"
    text = f"wfnsym = {irrep} is not imposed: v2rdm found the spin's lowest state, which {found} of another irrep."
    return [InputWarning(text)]


def doubt_spin(result: Result, limits: Mapping[str, Any], irrep: Message) -> list[Warning]:
    """PySCF's own solver would find a lower state of a higher spin, so the next spin is tried, in the same irrep."""
    h1, electrons = result.h1, result.nelec or 0
    if result.spin is None or h1 is None or 2 * result.spin + 2 > min(electrons, 2 * len(h1) - electrons):
        return []

    integrals = (h1, result.h2)

    def rough_energy(spin: float) -> float:
        rough = {"nelec": electrons, "ecore": result.ecore, "tolerance": _ROUGH, "spin": spin}
        try:
            return calculate("solve", *integrals, {**rough, **limits}, irrep)[0].energy
        except InputError:
            return math.inf  # The irrep has no state of that spin.

    is_comparable = result.conditions == "DQG" and result.converged
    own = result.energy if is_comparable else rough_energy(result.spin)
    gain = own - rough_energy(result.spin + 1)
    if gain < _ROUGH:
        return []
    text = (
        f"v2rdm solved for S = {result.spin:g}, but S = {result.spin + 1:g} lies about {1000 * gain:.0f} mEh "
        "lower, and PySCF's own solver would find that; choose with Solver(spin=2S), or give any_spin=True."
    )
    return [InputWarning(text)]


def _is_lowest(result: Result, irrep: int, labels: Sequence[int], limits: Mapping[str, Any]) -> bool | None:
    """Whether the irrep has the exact lowest level; None if FCI would take long."""
    electrons = result.nelec or 0
    is_small = math.comb(len(labels), electrons // 2) ** 2 <= _FEW_DETERMINANTS
    if result.h1 is None or not is_small:
        return None

    spin = "any" if result.spin is None else result.spin
    state = {"nelec": electrons, "spin": spin, "ms": result.ms, **limits}
    symmetry = {"irrep": irrep + 1, "orbsym": [label + 1 for label in labels]}
    lowest, _ = calculate("fci", result.h1, result.h2, state)
    try:
        wanted, _ = calculate("fci", result.h1, result.h2, state | symmetry)
    except InputError:
        return None
    return wanted.energy < lowest.energy + _DEGENERATE if lowest.converged and wanted.converged else None
