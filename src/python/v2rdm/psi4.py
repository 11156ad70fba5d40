"""From a Psi4 wavefunction to a result: ``solve(wavefunction, cas=(6, 6))``."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._calculations import calculate
from ._errors import InputError, InputWarning
from ._options import SolveOptions, check_names
from ._protocol import Array
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["solve"]

# Orbital energies this close, in hartree, are degenerate.
_DEGENERATE = 1e-5

# So many densities go to Psi4 at once.
_BATCH = 64


@dataclass
class _Orbitals:
    """Doubly occupied, singly occupied and empty ones, each by energy. The columns are over atomic orbitals."""

    coefficients: Array
    energies: Array
    occupations: Array


def solve(wavefunction: Any, **options: Unpack[SolveOptions]) -> Result:
    """Solves an active space of an RHF, ROHF or RKS wavefunction, with the keywords of ``v2rdm.solve``.

    The space is ``cas=(electrons, orbitals)``, or ``frozen`` and ``active``; by default every orbital is active.
    Orbitals count from 0 in order of energy, the occupied ones first, whatever their irrep. The spin is by default
    that of the molecule. Integrals follow Psi4's SCF_TYPE, so with its default they are density-fitted; with
    ``optimize_orbitals`` they are exact, and are held for all orbitals. Energies are in hartree.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    check_names(given, set(SolveOptions.__annotations__) - {"ecore", "orbitals", "physicist_order"})
    if not hasattr(wavefunction, "same_a_b_orbs") or not wavefunction.same_a_b_orbs():
        raise InputError("An RHF or ROHF wavefunction is needed; take it from psi4.energy('scf', return_wfn=True).")

    orbitals = _sorted_orbitals(wavefunction)
    electrons = given.pop("nelec", int(orbitals.occupations.sum()))
    if not isinstance(electrons, int | np.integer):
        raise InputError("nelec counts all electrons of the molecule here; give one number, and spin or ms.")
    frozen, active = _space(given, len(orbitals.energies), int(electrons))
    if electrons == orbitals.occupations.sum() and "spin" not in given:
        given["spin"] = max((wavefunction.nalpha() - wavefunction.nbeta()) / 2, abs(given.get("ms", 0)))

    if given.get("optimize_orbitals"):
        h1, h2, constant = _all_integrals(wavefunction, orbitals.coefficients)
        given |= {"frozen": frozen, "active": active, "nelec": electrons}
    else:
        h1, h2, constant = _active_integrals(wavefunction, orbitals.coefficients, frozen, active)
        given |= {"nelec": electrons - 2 * len(frozen)}
    result, due = calculate("solve", h1, h2, {**given, "ecore": constant})
    result.frozen_orbitals = frozen
    result.active_orbitals = active
    for warning in due + _doubts(orbitals, frozen, active):
        warnings.warn(warning, stacklevel=2)
    return result


def _sorted_orbitals(wavefunction: Any) -> _Orbitals:
    blocks = zip(wavefunction.aotoso().nph, wavefunction.Ca().nph, strict=True)
    coefficients = np.hstack([to_symmetric @ block for to_symmetric, block in blocks])
    energies = np.concatenate(wavefunction.epsilon_a().nph)
    counts = [wavefunction.nmopi(), wavefunction.nalphapi(), wavefunction.nbetapi()]
    irreps = zip(*(count.to_tuple() for count in counts), strict=True)
    occupations = np.array([(p < alphas) + (p < betas) for size, alphas, betas in irreps for p in range(size)])
    order = np.lexsort((energies, -occupations))
    return _Orbitals(coefficients[:, order], energies[order], occupations[order])


def _space(options: dict[str, Any], size: int, electrons: int) -> tuple[list[int], list[int]]:
    """Takes the active space out of the options."""
    frozen, active, cas = options.pop("frozen", 0), options.pop("active", None), options.pop("cas", None)
    if cas is not None:
        if np.shape(cas) != (2,) or np.size(frozen) != 1 or frozen or active is not None or (electrons - cas[0]) % 2:
            raise InputError(
                "cas must be (electrons, orbitals) and leave electron pairs; give it without frozen and active."
            )
        frozen, active = (electrons - cas[0]) // 2, cas[1]

    listed = [int(p) for part in (frozen, active) if np.ndim(part) == 1 for p in part]
    others = [p for p in range(size) if p not in listed]

    def take(part: int | Sequence[int] | None) -> list[int]:
        if part is not None and not isinstance(part, int | np.integer):
            return [int(p) for p in part]
        count = len(others) if part is None else part
        if not 0 <= count <= len(others) or len(set(listed) & set(range(size))) != len(listed):
            raise InputError(f"The active space does not fit {electrons} electrons in {size} orbitals; change it.")
        return [others.pop(0) for _ in range(count)]

    chosen = take(frozen), take(active)
    if not chosen[1] or sorted(chosen[0] + chosen[1] + others) != list(range(size)):
        raise InputError(f"The orbitals must be different ones from 0 to {size - 1}, and some active; check the lists.")
    return chosen


def _doubts(orbitals: _Orbitals, frozen: list[int], active: list[int]) -> list[Warning]:
    outside = np.delete(orbitals.energies, active)
    dropped = np.delete(orbitals.occupations, frozen + active)
    doubts: list[Warning] = []
    if np.any(np.abs(outside[:, None] - orbitals.energies[active]) < _DEGENERATE):
        doubts.append(InputWarning("The active space splits a degenerate set of orbitals; take all of it or none."))
    if np.any(orbitals.occupations[frozen] < 2) or np.any(dropped > 0):
        doubts.append(
            InputWarning("A frozen orbital is not full in the SCF, or a dropped one not empty; check the space.")
        )
    return doubts


def _core_hamiltonian(wavefunction: Any) -> Array:
    """Over atomic orbitals, with whatever the SCF had in it, such as an effective core potential."""
    blocks = zip(wavefunction.aotoso().nph, wavefunction.H().nph, strict=True)
    return np.asarray(sum(to_symmetric @ block @ to_symmetric.T for to_symmetric, block in blocks))


def _all_integrals(wavefunction: Any, coefficients: Array) -> tuple[Array, Array, float]:
    import psi4

    matrix = psi4.core.Matrix.from_array(coefficients)
    h2 = np.array(psi4.core.MintsHelper(wavefunction.basisset()).mo_eri(matrix, matrix, matrix, matrix))
    h1 = coefficients.T @ _core_hamiltonian(wavefunction) @ coefficients
    return h1, h2, wavefunction.molecule().nuclear_repulsion_energy()


def _active_integrals(
    wavefunction: Any, coefficients: Array, frozen: list[int], active: list[int]
) -> tuple[Array, Array, float]:
    """By Psi4's builder of Coulomb and exchange matrices, so that no integrals over all orbitals are held."""
    import psi4

    builder = psi4.core.JK.build(wavefunction.basisset())
    builder.set_memory(psi4.core.get_memory() // 16)
    builder.initialize()

    def compute(pairs: list[tuple[Array, Array]]) -> None:
        builder.C_clear()
        for left, right in pairs:
            builder.C_left_add(psi4.core.Matrix.from_array(np.ascontiguousarray(left)))
            builder.C_right_add(psi4.core.Matrix.from_array(np.ascontiguousarray(right)))
        builder.compute()

    core, inside = coefficients[:, frozen], coefficients[:, active]
    bare = fock = _core_hamiltonian(wavefunction)
    if frozen:
        compute([(core, core)])
        fock = bare + 2 * np.array(builder.J()[0]) - np.array(builder.K()[0])
    constant = wavefunction.molecule().nuclear_repulsion_energy() + np.trace(core.T @ (bare + fock) @ core)

    lower = np.tril_indices(len(active))
    pairs = [(inside[:, [p]], inside[:, [q]]) for p, q in zip(*lower, strict=True)]
    rows = []
    for first in range(0, len(pairs), _BATCH):
        compute(pairs[first : first + _BATCH])
        rows += [(inside.T @ np.array(coulomb) @ inside)[lower] for coulomb in builder.J()]
    builder.finalize()
    return inside.T @ fock @ inside, np.array(rows), float(constant)
