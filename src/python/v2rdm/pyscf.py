"""For PySCF: ``CASSCF(mf, 6, 6)``, or its solver alone, ``mc.fcisolver = Solver()``; then ``refine(mc)`` for the
error of the conditions, and ``AC0(mc).kernel()`` for dynamic correlation."""

from __future__ import annotations

import copy
import math
import re
import sys
import warnings
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _ci
from ._ac0 import AC0
from ._calculations import calculate
from ._casscf import NoiseWatch, thresholds
from ._doubts import doubt_irrep, doubt_spin
from ._errors import InputError
from ._options import check_names
from ._protocol import Array, Message
from ._refined import Refined, refine
from ._result import Result
from ._wfnsym import WantedIrrep, wanted_irrep

__all__ = ["AC0", "CASSCF", "Refined", "Solver", "refine"]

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

# PySCF's level of verbosity from which settings are logged.
_INFO = 4

# What PySCF's own solver can do because it has determinants. PySCF looks for some of these, and does without them.
_NEED_DETERMINANTS = re.compile(
    r"large_ci|contract_\w+|absorb_h1e|(states_)?trans_rdm\w+|make_(hdiag|precond|rdm123\w*|a\d+)|pspace|get_init_guess"
    r"|guess_wfnsym|energy|eig"
)


class _NoDeterminants(AttributeError, NotImplementedError):
    """Counts as a missing attribute, and tells why it is missing."""


class Solver:
    """The lowest state of one spin, for CASCI, CASSCF, their gradients and MC-PDFT.

    spin: 2S, as everywhere in PySCF; it also sets the excess of alpha electrons. By default S is the least that
        ``nelec`` allows, and a warning tells if the next spin lies lower. ``fix_spin_`` works too.
    any_spin: fix only the numbers of alpha and beta electrons, as PySCF's own solver does. The bound is then weaker.
    options: conditions, spin_conditions, method, tolerance, symmetry, threads, max_iterations, time_limit and progress,
        as ``v2rdm.solve`` has them. They are attributes too. PySCF's ``conv_tol`` and ``max_cycle`` are not used.

    ``wfnsym`` is imposed, by name or by number, in D2h or the subgroup that PySCF works in. Without it, or under
    conditions with a 3-RDM, the irrep is free.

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
        self._result: Result | None = None
        self._start: Result | None = None
        self.verbose = getattr(mol, "verbose", 0)
        self.stdout = getattr(mol, "stdout", sys.stdout)
        self._has_compared_spins = False
        self._has_doubted_name = False
        self._watch: NoiseWatch | None = None

    @property
    def result(self) -> Any:
        """The ``v2rdm.Result`` of the last solve, or None. Under ``state_average_mix``, a list with each state's."""
        if "fcisolvers" in vars(self):
            return [getattr(solver, "result", None) for solver in self.fcisolvers]
        return self._result

    @result.setter
    def result(self, result: Result | None) -> None:
        self._result = self._start = result

    def __getstate__(self) -> dict[str, Any]:
        """An open stream cannot be copied or pickled, and PySCF drops its own in the same way."""
        return {name: value for name, value in vars(self).items() if name != "stdout"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update({"_watch": None, "_has_doubted_name": False, **state}, stdout=sys.stdout)

    def __copy__(self) -> Solver:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self))
        return twin

    def __getattr__(self, name: str) -> Any:
        if _NEED_DETERMINANTS.fullmatch(name):
            raise _NoDeterminants(
                f"{name} needs a vector of determinants, and v2rdm has only the RDMs of one state; "
                "use make_rdm12, or PySCF's own solver."
            )
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def copy(self) -> Solver:
        return copy.copy(self)

    def dump_flags(self, verbose: Any = None) -> Solver:
        """PySCF calls this at the start of each run."""
        self._has_compared_spins = False
        self._has_doubted_name = False
        self._watch = NoiseWatch()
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
    ) -> tuple[np.float64, Array]:
        """The energy in hartree, with ``ecore``, and ``ci``. Integrals are in chemists' order, full or packed."""
        result, due = self._solve(h1, h2, norb, nelec, ecore, keywords)
        due += self._doubts(result, self._irrep(keywords))
        if self._watch is not None:
            due += self._watch.see(result.energy, self._options()["tolerance"])
        self.result = result
        self.converged = result.converged
        for warning in due:
            warnings.warn(warning, stacklevel=2)
        return np.float64(result.energy), _ci.pack(result)

    def approx_kernel(
        self,
        h1: ArrayLike,
        h2: ArrayLike,
        norb: int,
        nelec: Electrons,
        ci0: Any = None,
        ecore: float = 0,
        **keywords: Any,
    ) -> tuple[np.float64, Array]:
        """The same for a micro step of CASSCF, whose result only guides the orbitals, and so is not questioned."""
        result, _ = self._solve(h1, h2, norb, nelec, ecore, keywords)
        return np.float64(result.energy), _ci.pack(result)

    def make_rdm1s(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[Array, Array]:
        """(alpha, beta), with dm1[p, q] = <q+ p>."""
        return _ci.unpack(ci, norb)[0]

    def make_rdm1(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> Array:
        """Summed over spin."""
        return _ci.summed(ci, norb)[0]

    def make_rdm12s(
        self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any
    ) -> tuple[tuple[Array, Array], tuple[Array, Array, Array]]:
        """((alpha, beta), (aa, ab, bb)), with dm2[p, q, r, s] = <p+ r+ s q>."""
        return _ci.unpack(ci, norb)

    def make_rdm12(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[Array, Array]:
        """Both summed over spin."""
        return _ci.summed(ci, norb)

    def make_rdm2(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> Array:
        """Summed over spin."""
        return _ci.summed(ci, norb)[1]

    def spin_square(self, ci: Array, norb: int, nelec: Electrons, *_: Any, **__: Any) -> tuple[float, float]:
        """<S^2> and the multiplicity 2S + 1 that goes with it."""
        dm1, dm2 = _ci.summed(ci, norb)
        electrons = np.trace(dm1).real
        square = max(0.0, float(electrons * (4 - electrons) / 4 - np.einsum("pqqp", dm2).real / 2))
        return square, math.sqrt(4 * square + 1)

    def transform_ci_for_orbital_rotation(self, ci: Array, norb: int, nelec: Electrons, u: Any) -> Array:
        """``ci`` in the orbitals that are the columns of u. ``result`` stays in those in which it was solved."""
        return _ci.rotate(ci, norb, u)

    def gen_linkstr(self, *_: Any, **__: Any) -> NoReturn:
        """PySCF asks for this before it does arithmetic on ``ci``."""
        raise NotImplementedError(
            "mc.newton(), the gradient of one state of a mixture and MC-PDFT gradients need a vector of determinants, "
            "and v2rdm has only RDMs; use mc.kernel(), and finite differences for those gradients."
        )

    view = gen_linkstr  # It asks for this to single out one state of a mixture.

    def nevpt_intermediate(self, *_: Any, **__: Any) -> NoReturn:
        raise NotImplementedError(
            "NEVPT2 needs a wavefunction, and v2rdm has only RDMs; AC0 and MC-PDFT work with those."
        )

    _make_dm123 = nevpt_intermediate

    def solve_options(self, h1: ArrayLike, nelec: Electrons, ecore: float) -> dict[str, Any]:
        """The keywords with which it would call ``v2rdm.solve`` next, but for the irrep."""
        is_free = self.any_spin or np.ndim(h1) == 3
        state = {"nelec": self._split(nelec), "ecore": ecore, "spin": "any" if is_free else self._total_spin()}
        return {**self._options(), **state, "start_from": self._start}

    def _irrep_request(self, h1: ArrayLike, h2: ArrayLike, keywords: dict[str, Any]) -> Message:
        """An irrep that PySCF has set by itself is left free where it cannot be imposed, and is checked afterwards."""
        irrep = self._irrep(keywords)
        if irrep is None:
            return {}
        obstacle = irrep.obstacle(h1, h2, self._options()["conditions"])
        if obstacle is not None and irrep.is_named and irrep.number != 0:
            raise InputError(f"wfnsym cannot be imposed, since {obstacle}; leave it unset, or use PySCF's own solver.")
        return irrep.request() if obstacle is None else {}

    def _options(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OPTIONS}

    def _solve(
        self, h1: ArrayLike, h2: ArrayLike, norb: int, nelec: Electrons, ecore: float, keywords: dict[str, Any]
    ) -> tuple[Result, list[Warning]]:
        if self.nroots != 1 or keywords.get("nroots") not in (None, 1):
            raise InputError(
                "nroots must be 1, since the 2-RDM bounds only the lowest state of each spin and irrep; give "
                "state_average_mix one Solver for each of those, or find higher roots with v2rdm.fci(roots=K)."
            )
        if np.shape(h1)[-1:] != (norb,):
            raise InputError(f"h1 has the shape {np.shape(h1)}, but norb is {norb}; check the arguments.")
        irrep = self._irrep_request(h1, h2, keywords)
        self._start, due = calculate("solve", h1, h2, self.solve_options(h1, nelec, ecore), irrep)
        return self._start, due

    def _split(self, nelec: Electrons) -> tuple[int, int]:
        """The alpha and the beta electrons. As with PySCF's own solver, ``spin`` overrides a pair."""
        if self.spin is None and isinstance(nelec, tuple | list | np.ndarray):
            return nelec[0], nelec[1]
        electrons = int(np.sum(nelec))
        excess = electrons % 2 if self.spin is None else self.spin
        if (electrons + excess) % 2 != 0 or abs(excess) > electrons:
            raise InputError(f"spin = {excess} is 2S here, which {electrons} electrons cannot have; choose another.")
        return (electrons + excess) // 2, (electrons - excess) // 2

    def _total_spin(self) -> float | None:
        square = getattr(self, "ss_value", None)  # Set by fix_spin_.
        if square is None:
            return None if self.spin is None else abs(self.spin) / 2
        twice = math.sqrt(abs(4 * square + 1)) - 1
        if square < 0 or abs(twice - round(twice)) > 1e-6:
            raise InputError(f"ss = {square} is no S(S + 1); give fix_spin_ one of 0, 0.75, 2, ...")
        return round(twice) / 2

    def _irrep(self, keywords: dict[str, Any]) -> WantedIrrep | None:
        wfnsym, orbsym = keywords.get("wfnsym"), keywords.get("orbsym")
        return wanted_irrep(
            self.wfnsym if wfnsym is None else wfnsym, self.orbsym if orbsym is None else orbsym, self.mol
        )

    def _doubts(self, result: Result, irrep: WantedIrrep | None) -> list[Warning]:
        limits = {"threads": self._options()["threads"], "time_limit": self._options()["time_limit"]}
        due: list[Warning] = []
        if irrep is not None and result.irrep is None and result.converged:
            due += doubt_irrep(result, irrep.number, irrep.labels, limits)
        if irrep is not None and not self._has_doubted_name:
            self._has_doubted_name = True
            due += irrep.doubts

        # The spins are compared once in each run.
        is_chosen = self.spin is not None or hasattr(self, "ss_value")
        if not is_chosen and not self._has_compared_spins:
            self._has_compared_spins = True
            due += doubt_spin(result, limits, {} if irrep is None or result.irrep is None else irrep.request())
        return due


def CASSCF(  # noqa: N802
    mf: Any, ncas: int, nelecas: Electrons, ncore: int | None = None, frozen: Any = None, **options: Any
) -> Any:
    """PySCF's CASSCF with a ``Solver`` of these options, and with thresholds that suit its tolerance.

    At a tolerance of 1e-3 they are conv_tol = 1e-4 and conv_tol_grad = 3e-3, with one micro step. The spin is by
    default that of ``nelecas``, or of the molecule.
    """
    from pyscf import mcscf

    mc = mcscf.CASSCF(mf, ncas, nelecas, ncore=ncore, frozen=frozen)
    mc.fcisolver = Solver(mc.mol, **options)
    if options.get("spin") is not None:
        mc.nelecas = mc.fcisolver._split(mc.nelecas)
    return mc.set(**thresholds(options.get("tolerance")))
