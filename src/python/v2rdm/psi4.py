"""From a Psi4 wavefunction to a result: ``solve(wavefunction, cas=(6, 6))``."""

from __future__ import annotations

import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._calculations import calculate
from ._engine import ask
from ._errors import InputError, InputWarning
from ._options import SolveOptions, check_names
from ._problems import plain
from ._protocol import Array
from ._psi4_integrals import Source, over_atomic_orbitals
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["solve"]

# Orbitals are not the SCF's if their one-electron energy differs from its own by this much, in hartree.
_LEAST_SHIFT = 1e-3

_KNOWN_FROM_PSI4 = {"ecore", "orbitals", "physicist_order", "orbsym", "point_group"}


@dataclass
class _Orbitals:
    """Columns over atomic orbitals, from the fullest to the emptiest. Equal levels mark a degenerate set."""

    coefficients: Array
    levels: Array
    occupations: Array
    irreps: Array
    are_the_scfs: bool


def solve(wavefunction: Any, **options: Unpack[SolveOptions]) -> Result:
    """Solves an active space of an RHF, ROHF, RKS or CASSCF wavefunction, with the keywords of ``v2rdm.solve``.

    The space is ``cas=(electrons, orbitals)``, or ``frozen`` and ``active``; by default every orbital is active.
    Orbitals count from 0 in order of energy, the occupied ones first, whatever their irrep. Those of a CASSCF come as
    its core, its active ones by occupation, and the rest. The spin is by default that of the molecule.
    ``irrep`` takes Psi4's names, such as "B1" or "App", or its numbers from 0.

    Everything is taken from the wavefunction: its geometry, fields and charges, and its kind of integrals. So with
    Psi4's default they are density-fitted; with ``optimize_orbitals`` or ``correlation`` they are exact, and are held
    for all orbitals. Energies are in hartree.
    """
    given: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    check_names(given, set(SolveOptions.__annotations__) - _KNOWN_FROM_PSI4)
    if not hasattr(wavefunction, "same_a_b_orbs") or not wavefunction.same_a_b_orbs():
        raise InputError("An RHF or ROHF wavefunction is needed; take it from psi4.energy('scf', return_wfn=True).")

    scf = _scf_of(wavefunction)
    orbitals = _orbitals_of(wavefunction, scf)
    electrons = given.pop("nelec", int(orbitals.occupations.sum()))
    if not isinstance(electrons, int | np.integer):
        raise InputError("nelec counts all electrons of the molecule here; give one number, and spin or ms.")
    if electrons == orbitals.occupations.sum() and "spin" not in given:
        given["spin"] = max((wavefunction.nalpha() - wavefunction.nbeta()) / 2, abs(given.get("ms", 0)))

    space = {name: given.pop(name, None) for name in ("cas", "frozen", "active")}
    question = {**space, "nelec": electrons, "energies": orbitals.levels, "occupations": orbitals.occupations}
    chosen = ask({"operation": "choose-space", **{name: plain(name, value) for name, value in question.items()}})
    frozen, active = chosen["frozen_orbitals"], chosen["active_orbitals"]

    source = Source(scf)
    doubts = source.doubts + _doubt_order(source, scf, orbitals, wavefunction)
    if given.get("optimize_orbitals") or given.get("correlation"):
        integrals = source.all_orbitals(orbitals.coefficients)
        given |= {"frozen": frozen, "active": active, "nelec": electrons}
        irreps = orbitals.irreps
    else:
        integrals = source.active_space(orbitals.coefficients[:, frozen], orbitals.coefficients[:, active])
        given |= {"nelec": electrons - 2 * len(frozen)}
        irreps = orbitals.irreps[active]
        inside = orbitals.occupations[active]
        holds_determinant = inside.sum() + 2 * len(frozen) == orbitals.occupations.sum()
        if orbitals.are_the_scfs and not doubts and holds_determinant and all(orbitals.occupations[frozen] == 2):
            doubts += source.check(integrals, inside)
    symmetry = {"host_labels": irreps.tolist(), "point_group": scf.molecule().point_group().symbol()}
    labels = symmetry if "irrep" in given else {}
    result, due = calculate("solve", integrals.h1, integrals.h2, {**given, "ecore": integrals.constant}, labels)
    result.frozen_orbitals = frozen
    result.active_orbitals = active
    for warning in doubts + due:
        warnings.warn(warning, stacklevel=2)
    return result


def _doubt_order(source: Source, scf: Any, orbitals: _Orbitals, wavefunction: Any) -> list[Warning]:
    """The orbitals must be orthonormal. Those that are sorted as the SCF's must also give its density."""
    coefficients = orbitals.coefficients
    overlap = over_atomic_orbitals(scf, scf.S())
    if not np.allclose(coefficients.T @ overlap @ coefficients, np.eye(coefficients.shape[1]), atol=1e-6):
        raise InputError("The orbitals of this wavefunction are not orthonormal; give those of an SCF or a CASSCF.")

    density = source.densities[0] + source.densities[1]
    own_density = (coefficients * orbitals.occupations) @ coefficients.T
    shift = abs(np.sum((own_density - density) * source.core_hamiltonian))
    if hasattr(wavefunction, "get_dimension") or shift < _LEAST_SHIFT:
        return []
    cause = "These orbitals are not the canonical ones of the SCF, as after a correlated method"
    return [InputWarning(f"{cause}, but are put in the order of its energies; check the active space.")]


def _scf_of(wavefunction: Any) -> Any:
    """The SCF on which a correlated wavefunction was built."""
    while (reference := wavefunction.reference_wavefunction()) is not None:
        wavefunction = reference
    return wavefunction


def _orbitals_of(wavefunction: Any, scf: Any) -> _Orbitals:
    coefficients = _columns(wavefunction)
    counts = [wavefunction.nmopi(), wavefunction.nalphapi(), wavefunction.nbetapi()]
    by_irrep = zip(*(count.to_tuple() for count in counts), strict=True)
    occupations = np.array([(p < alphas) + (p < betas) for size, alphas, betas in by_irrep for p in range(size)])
    irreps = np.repeat(np.arange(wavefunction.nirrep()), wavefunction.nmopi().to_tuple())
    levels = np.concatenate(wavefunction.epsilon_a().nph)
    order = np.lexsort((levels, -occupations))

    if np.allclose(coefficients, _columns(scf), atol=1e-8):
        return _Orbitals(coefficients[:, order], levels[order], occupations[order], irreps[order], are_the_scfs=True)

    # Neither the energies nor the determinant of the SCF belong to these orbitals.
    if not hasattr(wavefunction, "get_dimension"):
        raise InputError("The orbitals of this correlated wavefunction have no order; give that of an SCF or a CASSCF.")
    levels = _levels_of_casscf(wavefunction)
    by_kind = np.argsort(levels, kind="stable")
    return _Orbitals(coefficients[:, by_kind], levels[by_kind], occupations[order], irreps[by_kind], are_the_scfs=False)


def _columns(wavefunction: Any) -> Array:
    blocks = zip(wavefunction.aotoso().nph, wavefunction.Ca().nph, strict=True)
    return np.hstack([to_symmetric @ block for to_symmetric, block in blocks])


def _levels_of_casscf(wavefunction: Any) -> Array:
    """Numbers that put the core first, then the active orbitals by occupation, and then the rest. The core and the rest
    go by the diagonal of the SCF's Fock matrix, squeezed so that the three kinds do not overlap."""
    sizes = [wavefunction.get_dimension(name).to_tuple() for name in ("FZC", "DOCC", "ACT")]
    matrices = (wavefunction.Ca(), wavefunction.S(), wavefunction.Da(), wavefunction.Db(), _scf_of(wavefunction).Fa())
    levels = []
    for irrep, (frozen, doubled, active) in enumerate(zip(*sizes, strict=True)):
        orbitals, overlap, alpha, beta, fock = (matrix.nph[irrep] for matrix in matrices)
        occupations = np.diag(orbitals.T @ overlap @ (alpha + beta) @ overlap @ orbitals)
        energies = np.arctan(np.diag(orbitals.T @ fock @ orbitals))
        core, end = frozen + doubled, frozen + doubled + active
        levels += [energies[:core] - 10, -occupations[core:end], energies[end:] + 10]
    return np.concatenate(levels)
