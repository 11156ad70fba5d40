"""An active-space solver for PySCF: ``mc.fcisolver = Solver(conditions="DQG")``. It does not import PySCF."""

from __future__ import annotations

import copy
import math
import sys
import warnings
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ._calculations import calculate
from ._errors import InputError, InputWarning
from ._irreps import has_irrep
from ._options import check_names
from ._protocol import Array
from ._result import Result

__all__ = ["Solver"]

Electrons = int | tuple[int, int]

_OPTIONS = (
    "conditions",
    "spin_conditions",
    "method",
    "tolerance",
    "symmetry",
    "threads",
    "max_iterations",
    "time_limit",
    "progress",
)
_TOTALLY_SYMMETRIC = ("A", "A'", "A1", "Ag", "A1g")

# PySCF's level of verbosity from which settings are logged.
_INFO = 4

# The tolerance, in hartree, at which two spins are compared.
_ROUGH = 1e-3


class Solver:
    """The lowest state of one spin in any irrep, for CASCI, CASSCF, their gradients and MC-PDFT.

    spin: 2S, as everywhere in PySCF. By default S is the least that ``nelec`` allows, and a warning tells if the next
        spin lies lower. ``fix_spin_`` works too.
    any_spin: fix only the numbers of alpha and beta electrons, as PySCF's own solver does. The bound is then weaker.
    options: conditions, spin_conditions, method, tolerance, symmetry, threads, max_iterations, time_limit and progress,
        as ``v2rdm.solve`` has them. They are attributes too. PySCF's ``conv_tol`` and ``max_cycle`` are not used.

    ``result`` is the last ``v2rdm.Result``, with its ``lower_bound``. ``ci`` is a flat array of the RDMs by spin, and
    no vector of determinants.
    """

    def __init__(self, mol: Any = None, *, spin: int | None = None, any_spin: bool = False, **options: Any) -> None:
        check_names(options, _OPTIONS)
        vars(self).update(dict.fromkeys(_OPTIONS), **options)
        self.mol = mol
        self.spin = spin
        self.any_spin = any_spin
        self.nroots = 1
        self.orbsym: Any = None
        self.wfnsym: int | str | None = None
        self.converged = False
        self.result: Result | None = None
        self.verbose = getattr(mol, "verbose", 0)
        self.stdout = getattr(mol, "stdout", sys.stdout)
        self._has_compared_spins = False

    def copy(self) -> Solver:
        return copy.copy(self)

    def dump_flags(self, verbose: Any = None) -> Solver:
        """PySCF calls this at the start of each run."""
        self._has_compared_spins = False
        if (getattr(verbose, "verbose", verbose) or self.verbose) >= _INFO:
            given = ", ".join(f"{name} = {value}" for name, value in self._options().items() if value is not None)
            print(f"v2rdm solver: {given or 'default settings'}", file=getattr(verbose, "stdout", self.stdout))
        return self

    def kernel(
        self,
        h1: ArrayLike,
        h2: ArrayLike,
        norb: int,
        nelec: Electrons,
        ci0: Any = None,
        ecore: float = 0,
        **keywords: Any,
    ) -> tuple[float, Array]:
        """The energy in hartree, with ``ecore``, and ``ci``. Integrals are in chemists' order, full or packed."""
        irrep = self._irrep(keywords)
        result, due = self._solve(h1, h2, norb, nelec, ecore, keywords)
        due += self._doubt_irrep(result, irrep, keywords.get("orbsym", self.orbsym))
        due += self._doubt_spin(result)
        self.converged = result.converged
        for warning in due:
            warnings.warn(warning, stacklevel=2)
        return result.energy, _pack(result)

    def approx_kernel(
        self,
        h1: ArrayLike,
        h2: ArrayLike,
        norb: int,
        nelec: Electrons,
        ci0: Any = None,
        ecore: float = 0,
        **keywords: Any,
    ) -> tuple[float, Array]:
        """The same for a micro step of CASSCF, whose result only guides the orbitals, and so is not questioned."""
        result, _ = self._solve(h1, h2, norb, nelec, ecore, keywords)
        return result.energy, _pack(result)

    def make_rdm1s(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[Array, Array]:
        """(alpha, beta), with dm1[p, q] = <q+ p>."""
        return _unpack(ci, norb)[0]

    def make_rdm1(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> Array:
        """Summed over spin."""
        return _summed(ci, norb)[0]

    def make_rdm12s(
        self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any
    ) -> tuple[tuple[Array, Array], tuple[Array, Array, Array]]:
        """((alpha, beta), (aa, ab, bb)), with dm2[p, q, r, s] = <p+ r+ s q>."""
        return _unpack(ci, norb)

    def make_rdm12(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[Array, Array]:
        """Both summed over spin."""
        return _summed(ci, norb)

    def make_rdm2(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> Array:
        """Summed over spin."""
        return _summed(ci, norb)[1]

    def spin_square(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[float, float]:
        """<S^2> and the multiplicity 2S + 1 that goes with it."""
        dm1, dm2 = _summed(ci, norb)
        electrons = np.trace(dm1).real
        square = max(0.0, float(electrons * (4 - electrons) / 4 - np.einsum("pqqp", dm2).real / 2))
        return square, math.sqrt(4 * square + 1)

    def gen_linkstr(self, *_: Any, **__: Any) -> NoReturn:
        """PySCF asks for this before it does arithmetic on ``ci``."""
        raise NotImplementedError(
            "mc.newton(), the gradient of one state of a mixture and MC-PDFT gradients need a vector of determinants, "
            "and v2rdm has only RDMs; use mc.kernel(), and finite differences for those gradients."
        )

    view = gen_linkstr  # It asks for this to single out one state of a mixture.

    def nevpt_intermediate(self, *_: Any, **__: Any) -> NoReturn:
        raise NotImplementedError("NEVPT2 needs a wavefunction, and v2rdm has only RDMs; MC-PDFT works with those.")

    _make_dm123 = nevpt_intermediate

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OPTIONS}

    def _solve(
        self, h1: ArrayLike, h2: ArrayLike, norb: int, nelec: Electrons, ecore: float, keywords: dict[str, Any]
    ) -> tuple[Result, list[Warning]]:
        if self.nroots != 1 or keywords.get("nroots") not in (None, 1):
            raise InputError(
                "v2rdm finds only the lowest state of each spin, so nroots must be 1; in place of state_average, "
                "give state_average_mix one Solver for each spin."
            )
        if np.shape(h1)[-1:] != (norb,):
            raise InputError(f"h1 has the shape {np.shape(h1)}, but norb is {norb}; check the arguments.")
        if not isinstance(nelec, tuple | list | np.ndarray):
            excess = nelec % 2 if self.spin is None else self.spin
            nelec = ((nelec + excess) // 2, nelec - (nelec + excess) // 2)
        is_free = self.any_spin or np.ndim(h1) == 3
        state = {"nelec": nelec, "ecore": ecore, "spin": "any" if is_free else self._total_spin()}
        self.result, due = calculate("solve", h1, h2, {**self._options(), **state, "start_from": self.result})
        return self.result, due

    def _total_spin(self) -> float | None:
        square = getattr(self, "ss_value", None)  # Set by fix_spin_.
        if square is None:
            return None if self.spin is None else abs(self.spin) / 2
        twice = math.sqrt(abs(4 * square + 1)) - 1
        if square < 0 or abs(twice - round(twice)) > 1e-6:
            raise InputError(f"ss = {square} is no S(S + 1); give fix_spin_ one of 0, 0.75, 2, ...")
        return round(twice) / 2

    def _irrep(self, keywords: dict[str, Any]) -> int | None:
        """PySCF sets a number by itself, from the SCF. A name comes from the user."""
        wfnsym = keywords.get("wfnsym", self.wfnsym)
        if wfnsym is None or not isinstance(wfnsym, str):
            return None if wfnsym is None else int(wfnsym) % 10
        if wfnsym.capitalize() in _TOTALLY_SYMMETRIC:
            return 0
        raise InputError(
            f"wfnsym = {wfnsym!r} cannot be imposed on a 2-RDM: v2rdm finds the lowest state of a spin in any irrep; "
            "leave wfnsym unset, or use PySCF's own solver."
        )

    @staticmethod
    def _doubt_irrep(result: Result, irrep: int | None, orbsym: Any) -> list[Warning]:
        if irrep is None or orbsym is None or not result.converged:
            return []
        verdict = has_irrep(result, [int(label) % 10 for label in orbsym], irrep)
        if verdict or (verdict is None and irrep == 0):
            return []
        found = "may be" if verdict is None else "is"
        text = f"wfnsym = {irrep} is not imposed: v2rdm found the spin's lowest state, which {found} of another irrep."
        return [InputWarning(text)]

    def _doubt_spin(self, result: Result) -> list[Warning]:
        """PySCF's own solver would find a lower state of a higher spin. Once a run, the next spin is tried."""
        is_chosen = self.spin is not None or hasattr(self, "ss_value")
        if is_chosen or self._has_compared_spins or result.spin is None or result.h1 is None:
            return []
        self._has_compared_spins = True
        h1, electrons = result.h1, result.nelec or 0
        if 2 * result.spin + 2 > min(electrons, 2 * len(h1) - electrons):
            return []

        def rough_energy(spin: float) -> float:
            rough = {"nelec": electrons, "ecore": result.ecore, "tolerance": _ROUGH, "spin": spin}
            limits = {name: self._options()[name] for name in ("threads", "time_limit")}
            return calculate("solve", h1, result.h2, rough | limits)[0].energy

        own = result.energy if result.conditions == "DQG" and result.converged else rough_energy(result.spin)
        gain = own - rough_energy(result.spin + 1)
        if gain < _ROUGH:
            return []
        text = (
            f"v2rdm solved for S = {result.spin:g}, but S = {result.spin + 1:g} lies about {1000 * gain:.0f} mEh "
            "lower, and PySCF's own solver would find that; choose with Solver(spin=2S), or give any_spin=True."
        )
        return [InputWarning(text)]


def _pack(result: Result) -> Array:
    return np.concatenate([array.ravel() for array in (*result.dm1s, *result.dm2s)])


def _unpack(ci: Array, norb: int) -> tuple[tuple[Array, Array], tuple[Array, Array, Array]]:
    boundary = 2 * norb**2
    ci = np.ravel(ci)
    if len(ci) != boundary + 3 * norb**4:
        raise InputError(f"This ci does not hold the RDMs of {norb} orbitals; give one that a v2rdm Solver returned.")
    alpha, beta = np.array(ci[:boundary]).reshape(2, norb, norb)
    same_alpha, mixed, same_beta = np.array(ci[boundary:]).reshape(3, norb, norb, norb, norb)
    return (alpha, beta), (same_alpha, mixed, same_beta)


def _summed(ci: Array, norb: int) -> tuple[Array, Array]:
    (alpha, beta), (same_alpha, mixed, same_beta) = _unpack(ci, norb)
    return alpha + beta, same_alpha + same_beta + mixed + mixed.transpose(2, 3, 0, 1)
