"""An estimate of the exact energy on top of a finished PySCF calculation."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import Any

from ._calculations import calculate
from ._casscf import DEFAULT_TOLERANCE
from ._errors import InputError


@dataclass(frozen=True)
class Refined:
    """What ``refine`` returns. Energies are in hartree, and the estimate is no bound.

    refined_energy: the calculation's own energy plus ``refinement``.
    refinement_spread: how far it moves with an inner space of another size; None if there is none for the spin.
    """

    refined_energy: float
    refinement: float
    refinement_spread: float | None
    inner_orbitals: int


def refine(mc: Any, inner_orbitals: int | None = None) -> Refined:
    """Estimates what FCI would give in the final active orbitals of a CASCI or CASSCF that used a v2rdm ``Solver``.

    The active space is solved once more, from where it ended. ``mc`` is left unchanged.
    """
    solver = getattr(mc, "fcisolver", None)
    if hasattr(solver, "weights"):
        raise InputError("refine takes one state, and this is a mixture; run a CASCI of each state in its orbitals.")
    if not hasattr(solver, "solve_options"):
        raise InputError("refine removes the error of a v2rdm Solver, and mc has another; there is nothing to refine.")
    if getattr(mc, "ci", None) is None:
        raise InputError("refine needs a finished CASSCF or CASCI; call mc.kernel() first, and give mc.")

    h1, ecore = mc.get_h1eff()
    options = solver.solve_options(h1, mc.nelecas, ecore)  # type: ignore[union-attr]
    h2 = mc.get_h2eff()
    irrep = solver._irrep_request(h1, h2, {})  # type: ignore[union-attr]
    result, due = calculate("solve", h1, h2, {**options, "refine": True, "inner_orbitals": inner_orbitals}, irrep)
    if result.refined_energy is None or result.inner_orbitals is None:
        raise InputError(" ".join(map(str, due)))
    for warning in due:
        warnings.warn(warning, stacklevel=2)

    # The two solves differ within the tolerance, and only the first is in the calculation's own energy.
    active_energy = result.energy if solver.result is None else solver.result.energy  # type: ignore[union-attr]
    is_same_problem = abs(active_energy - result.energy) <= 2 * (options["tolerance"] or DEFAULT_TOLERANCE)
    refinement = result.refined_energy - (active_energy if is_same_problem else result.energy)
    own_energy = getattr(mc, "e_mcscf", mc.e_tot)
    return Refined(float(own_energy + refinement), refinement, result.refinement_spread, result.inner_orbitals)
