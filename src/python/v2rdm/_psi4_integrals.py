"""Integrals that belong to one Psi4 wavefunction, whatever Psi4's molecule and options have become since."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._errors import InputError, InputWarning
from ._protocol import Array

# So many densities go to Psi4 at once.
_BATCH = 64

# How far, in hartree, a rebuilt SCF energy may lie from Psi4's: to be the same, to pass in silence, and to pass at all.
_SAME = 1e-7
_DOUBTFUL = 1e-5
_WRONG = 1e-3

# The options that Psi4's integrals depend on, at values that neglect nothing of note.
_NEUTRAL_OPTIONS = {
    "INTS_TOLERANCE": 1e-12,
    "SCREENING": "CSAM",
    "INCFOCK": False,
    "DF_SCF_GUESS": False,
    "DF_FITTING_CONDITION": 1e-10,
}


@dataclass
class Integrals:
    """h[p, q] and (pq|rs), full or packed by pairs, with the constant energy."""

    h1: Array
    h2: Array
    constant: float

    def determinant_energy(self, occupations: Array) -> float:
        """With 0, 1 or 2 electrons in each orbital, and the single ones parallel. h2 must be packed."""
        rows, columns = np.indices(self.h1.shape)
        larger, smaller = np.maximum(rows, columns), np.minimum(rows, columns)
        pairs = larger * (larger + 1) // 2 + smaller
        coulomb = self.h2[np.ix_(np.diag(pairs), np.diag(pairs))]
        exchange = self.h2[pairs, pairs]
        energy = self.constant + occupations @ np.diag(self.h1) + occupations @ coulomb @ occupations / 2
        for filled in (occupations >= 1, occupations == 2):
            energy -= exchange[np.ix_(filled, filled)].sum() / 2
        return float(energy)


@dataclass
class _Fitting:
    """The basis of density fitting, and Psi4's options for it where they are not the neutral ones."""

    basis: Any
    options: dict[str, Any]


class Builder:
    """Psi4's builder of Coulomb and exchange matrices, for densities left @ right.T over atomic orbitals."""

    def __init__(self, jk: Any) -> None:
        self._jk = jk

    def fields(self, orbitals: Array) -> tuple[Array, Array]:
        """J and K of some orbitals, each with one electron."""
        if orbitals.size == 0:
            nothing = np.zeros((len(orbitals), len(orbitals)))
            return nothing, nothing
        self._compute([(orbitals, orbitals)])
        return np.array(self._jk.J()[0]), np.array(self._jk.K()[0])

    def packed(self, orbitals: Array) -> Array:
        """(pq|rs) for p >= q and r >= s."""
        lower = np.tril_indices(orbitals.shape[1])
        pairs = [(orbitals[:, [p]], orbitals[:, [q]]) for p, q in zip(*lower, strict=True)]
        rows = []
        for first in range(0, len(pairs), _BATCH):
            self._compute(pairs[first : first + _BATCH])
            rows += [(orbitals.T @ np.array(coulomb) @ orbitals)[lower] for coulomb in self._jk.J()]
        return np.array(rows)

    def _compute(self, pairs: list[tuple[Array, Array]]) -> None:
        import psi4

        self._jk.C_clear()
        for left, right in pairs:
            self._jk.C_left_add(psi4.core.Matrix.from_array(np.ascontiguousarray(left)))
            self._jk.C_right_add(psi4.core.Matrix.from_array(np.ascontiguousarray(right)))
        self._jk.compute()


class Source:
    """The Hamiltonian of an SCF. It is checked by rebuilding the energy of the SCF's density, which also tells whether
    that had fitted integrals: a direct SCF keeps a fitting basis that it used only for its guess."""

    def __init__(self, scf: Any) -> None:
        self._scf = scf
        self.core_hamiltonian = over_atomic_orbitals(scf, scf.H())
        self.densities = _densities(scf, self.core_hamiltonian)
        self.doubts: list[Warning] = []

        # This has the nuclei's energy in any field, and is not that of the molecule's present geometry.
        recorded = _recorded(scf, "NUCLEAR REPULSION ENERGY")
        self._nuclear: float = scf.molecule().nuclear_repulsion_energy() if recorded is None else recorded

        errors: list[tuple[float, _Fitting | None]] = []
        for fitting in _possible_fittings(scf):
            self._fitting = fitting
            errors.append((self._rebuilding_error(), fitting))
            if errors[-1][0] <= _SAME:
                break
        error, self._fitting = min(errors, key=lambda attempt: attempt[0])
        self.doubts += _judge(error)

    def all_orbitals(self, coefficients: Array) -> Integrals:
        """Exact integrals, which are all held."""
        import psi4

        matrix = psi4.core.Matrix.from_array(coefficients)
        with _neutral_options({}):
            h2 = np.array(psi4.core.MintsHelper(self._scf.basisset()).mo_eri(matrix, matrix, matrix, matrix))
        return Integrals(coefficients.T @ self.core_hamiltonian @ coefficients, h2, self._nuclear)

    def active_space(self, core: Array, inside: Array) -> Integrals:
        """With the doubly occupied core folded in. No integrals over all orbitals are held."""
        with self._builder() as builder:
            coulomb, exchange = builder.fields(core)
            h2 = builder.packed(inside)
        fock = self.core_hamiltonian + 2 * coulomb - exchange
        constant = self._nuclear + np.trace(core.T @ (self.core_hamiltonian + fock) @ core)
        return Integrals(inside.T @ fock @ inside, h2, float(constant))

    def check(self, integrals: Integrals, occupations: Array) -> list[Warning]:
        """The SCF's determinant, with these occupations of the active orbitals, must have the SCF's energy."""
        if self.doubts or _exchange_share(self._scf) != 1 or _foreign_energy(self._scf) != 0:
            return []
        return _judge(abs(integrals.determinant_energy(occupations) - _total_energy(self._scf)))

    @contextmanager
    def _builder(self) -> Iterator[Builder]:
        import psi4

        fitting = self._fitting or _Fitting(psi4.core.BasisSet.zero_ao_basis_set(), {})
        kind = "DIRECT" if self._fitting is None else "MEM_DF"
        with _neutral_options({"SCF_TYPE": kind, **fitting.options}):
            jk = psi4.core.JK.build(self._scf.basisset(), fitting.basis, jk_type=kind)
            jk.set_memory(psi4.core.get_memory() // 16)
            jk.initialize()
            try:
                yield Builder(jk)
            finally:
                jk.finalize()

    def _rebuilding_error(self) -> float:
        scf, densities = self._scf, self.densities
        total = densities[0] + densities[1]
        one_electron = float(np.sum(total * self.core_hamiltonian))
        exchange_share = _exchange_share(scf)
        energy = self._nuclear + one_electron
        if exchange_share is None:
            # The SCF's own two-electron energy stands in, so that a term beside it still shows.
            energy += float(scf.variable("TWO-ELECTRON ENERGY"))
        else:
            with self._builder() as builder:
                for density in densities:
                    coulomb, exchange = builder.fields(_factor(density))
                    energy += np.sum(total * coulomb - exchange_share * density * exchange) / 2

        return float(abs(energy + _foreign_energy(scf) - _total_energy(scf)))


def over_atomic_orbitals(wavefunction: Any, matrix: Any) -> Array:
    """A matrix that Psi4 holds by irreps."""
    blocks = zip(wavefunction.aotoso().nph, matrix.nph, strict=True)
    return np.asarray(sum(to_symmetric @ block @ to_symmetric.T for to_symmetric, block in blocks))


def _densities(scf: Any, core_hamiltonian: Array) -> list[Array]:
    """The SCF's, by spin. A later method may have overwritten either them or the orbitals, which their energy tells."""
    stored = [over_atomic_orbitals(scf, density) for density in (scf.Da(), scf.Db())]
    recorded = _recorded(scf, "ONE-ELECTRON ENERGY")
    if recorded is None:
        return stored
    orbitals = (np.array(scf.Ca_subset("AO", "OCC")), np.array(scf.Cb_subset("AO", "OCC")))
    rebuilt = [occupied @ occupied.T for occupied in orbitals]
    misses = [abs(np.sum((alpha + beta) * core_hamiltonian) - recorded) for alpha, beta in (stored, rebuilt)]
    return stored if misses[0] <= misses[1] else rebuilt


def _foreign_energy(scf: Any) -> float:
    """A functional and a dispersion correction are not meant to be in the Hamiltonian. A solvent is."""
    return _dispersion(scf) + sum(_recorded(scf, name) or 0 for name in ("DFT XC ENERGY", "DFT VV10 ENERGY"))


def _dispersion(scf: Any) -> float:
    """The correction that is part of the SCF's energy. Its variable has had another name since Psi4 1.4."""
    if hasattr(scf, "get_energies"):
        return float(scf.get_energies("-D"))
    recorded = _recorded(scf, "-D ENERGY")
    return (_recorded(scf, "DISPERSION CORRECTION ENERGY") or 0) if recorded is None else recorded


def _judge(error: float) -> list[Warning]:
    finding = f"The SCF energy, rebuilt from the integrals that v2rdm would get, is off by {1000 * error:.3g} mEh"
    if not error <= _WRONG:
        raise InputError(
            f"{finding}, so the SCF had a term that they lack, such as a solvent, or the wavefunction was changed; "
            "give that of a plain, converged SCF."
        )
    causes = "it may have had Cholesky integrals or a solvent, or have converged only loosely"
    return [InputWarning(f"{finding}; {causes}.")] if error > _DOUBTFUL else []


def _recorded(scf: Any, name: str) -> float | None:
    return float(scf.variable(name)) if scf.has_variable(name) else None


def _total_energy(scf: Any) -> float:
    """A correlated method that ran on this wavefunction may have put its own energy there."""
    recorded = _recorded(scf, "SCF TOTAL ENERGY")
    if recorded is not None and scf.has_variable("DOUBLE-HYBRID CORRECTION ENERGY"):
        return recorded
    if type(scf).__name__ in ("RHF", "ROHF") or _recorded(scf, "TWO-ELECTRON ENERGY") is None:
        return float(scf.energy())
    parts = ["NUCLEAR REPULSION", "ONE-ELECTRON", "TWO-ELECTRON", "PCM POLARIZATION"]
    return _foreign_energy(scf) + sum(_recorded(scf, f"{part} ENERGY") or 0 for part in parts)


def _exchange_share(scf: Any) -> float | None:
    """That of exact exchange; None for a functional whose share is unknown, or depends on the distance."""
    if not hasattr(scf, "functional"):
        return None if _recorded(scf, "DFT XC ENERGY") else 1.0
    functional = scf.functional()
    return None if functional.is_x_lrc() else float(functional.x_alpha())


def _possible_fittings(scf: Any) -> list[_Fitting | None]:
    """What the SCF may have had, the likeliest first. None stands for exact integrals."""
    import psi4

    try:
        basis = scf.get_basisset("DF_BASIS_SCF")
    except RuntimeError:
        return [None]
    if basis.nbf() == 1:  # Psi4 keeps a single constant function where it has none.
        return [None]
    threshold = "DF_FITTING_CONDITION"
    return [_Fitting(basis, {}), None, _Fitting(basis, {threshold: psi4.core.get_option("SCF", threshold)})]


@contextmanager
def _neutral_options(changes: dict[str, Any]) -> Iterator[None]:
    """Psi4's builders read its present options, which may be meant for a later calculation."""
    import psi4

    known = psi4.core.get_global_option_list()
    options = {name: value for name, value in (_NEUTRAL_OPTIONS | changes).items() if name in known}
    kept = psi4.driver.p4util.OptionsState(*(["SCF", name] for name in options))
    try:
        for name, value in options.items():
            psi4.core.set_global_option(name, value)
            psi4.core.set_local_option("SCF", name, value)
        yield
    finally:
        kept.restore()


def _factor(density: Array) -> Array:
    """Columns C with C @ C.T equal to the density."""
    weights, vectors = np.linalg.eigh(density)
    kept = weights > 1e-13 * max(weights[-1], 1)
    return np.asarray(vectors[:, kept] * np.sqrt(weights[kept]))
