"""Dynamic correlation on top of a finished PySCF calculation."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import Any

import numpy as np

from ._engine import engine
from ._errors import ConvergenceWarning, InputError, InputWarning
from ._options import settings
from ._progress import Progress, reporter
from ._protocol import Array
from ._pyscf_integrals import Exact, integrals_of

# In bytes: the least memory that is taken, whatever max_memory leaves, and the most for one batch.
_LEAST_ROOM = 16e6
_LARGEST_BATCH = 128e6

# A batch is in both processes, and the engine copies its parts.
_COPIES_OF_A_BATCH = 12

# PySCF's level of verbosity from which results are printed.
_NOTE = 3


class AC0:
    """The AC0 correction of Pastorczak and Pernal: ``AC0(mc).kernel()``. It leaves ``mc`` unchanged.

    mc: a finished CASSCF or CASCI in real restricted orbitals, with any solver that has ``make_rdm12``. The integrals
        are density-fitted if its own are, and pass to the engine in batches, within ``mc.max_memory``.
    frozen: the number of the lowest core orbitals to leave uncorrelated; or a list of core and virtual ones, from 0.
    root: one state of a mixture, from 0. By default all are taken, and the energies are arrays.
    threads, progress: as ``v2rdm.solve`` has them.

    ``e_corr`` is the correction and ``e_tot`` the corrected energy, in hartree. That is an estimate, and no bound.
    With a v2rdm ``Solver`` use ``conditions="DQGT2p"``: AC0 does not repair the error of DQG.
    """

    def __init__(
        self,
        mc: Any,
        frozen: int | Sequence[int] | None = 0,
        *,
        root: int | None = None,
        threads: int | None = None,
        progress: bool | Callable[[Progress], object] = False,
    ) -> None:
        self.mc = mc
        self.frozen = frozen
        self.root = root
        self.threads = threads
        self.progress = progress
        self.e_corr: Any = None
        self.e_tot: Any = None

    def kernel(self) -> Any:
        """Returns ``e_corr``. Raises ``InputError`` for a problem that AC0 cannot treat."""
        from pyscf import lib

        mc = self.mc
        self.e_corr = self.e_tot = None
        _check(mc)
        states = _states(mc)
        if self.root is not None:
            if self.root not in range(len(states)):
                raise InputError(f"root = {self.root} is none of the {len(states)} states; count them from 0.")
            states = [states[self.root]]
        if _has_failed(mc.fcisolver):
            warnings.warn(ConvergenceWarning("AC0 rests on RDMs whose solver did not converge."), stacklevel=2)
        if _has_loose_irrep(mc.fcisolver):
            text = "AC0 rests on RDMs that are not those of the irrep's state; use PySCF's own solver for this state."
            warnings.warn(InputWarning(text), stacklevel=2)

        room = max(1e6 * (mc.max_memory - lib.current_memory()[0]), _LEAST_ROOM)
        batch_bytes = min(room / _COPIES_OF_A_BATCH, _LARGEST_BATCH)
        kept = _unlisted_orbitals(mc, self.frozen)
        with closing(integrals_of(mc, mc.mo_coeff[:, kept], room / 2)) as integrals:
            corrections = [self._correct(dm1, dm2, kept, integrals, batch_bytes) for _, dm1, dm2 in states]

        totals = np.array([energy for energy, _, _ in states]) + corrections
        is_single = self.root is not None or not _has_several(mc)
        self.e_corr = corrections[0] if is_single else np.array(corrections)
        self.e_tot = float(totals[0]) if is_single else totals
        if getattr(mc, "verbose", 0) >= _NOTE:
            print(f"E(AC0) = {self.e_tot}  E_corr = {self.e_corr}", file=getattr(mc, "stdout", sys.stdout))
        return self.e_corr

    def run(self, **attributes: Any) -> AC0:
        """Sets attributes, calls ``kernel`` and returns itself, as PySCF's methods do."""
        vars(self).update(attributes)
        self.kernel()
        return self

    def _correct(self, dm1: Array, dm2: Array, kept: list[int], integrals: Exact, batch_bytes: float) -> float:
        mc = self.mc
        if np.iscomplexobj(dm1) or np.iscomplexobj(dm2) or np.shape(dm1) != (mc.ncas, mc.ncas):
            raise InputError("AC0 needs real RDMs that are summed over spin; use a spin-free solver.")
        orbitals = mc.mo_coeff[:, kept]
        core, active = mc.mo_coeff[:, : mc.ncore], mc.mo_coeff[:, mc.ncore : mc.ncore + mc.ncas]
        of_core, of_active = integrals.fields(np.array([2 * core @ core.T, active @ dm1 @ active.T]))
        core_fock = orbitals.T @ (mc.get_hcore() + of_core) @ orbitals
        is_listed = np.ndim(self.frozen) > 0  # type: ignore[arg-type]
        keywords = {"frozen": 0 if is_listed else self.frozen, "threads": self.threads}
        request = {
            **settings(keywords, keywords),
            "operation": "ac0",
            "core": int(sum(orbital < mc.ncore for orbital in kept)),
            "core_fock": core_fock,
            "fock": core_fock + orbitals.T @ of_active @ orbitals,
            "dm1": np.asarray(dm1),
            "dm2": np.asarray(dm2),
            "optimised": _is_optimised(mc),
            "batch_bytes": batch_bytes,
        }
        with reporter(self.progress) as report:
            reply = engine().call(request, report, integrals.answer)
        if reply.was_interrupted or reply.value is None:
            raise KeyboardInterrupt
        for text in reply.warnings:
            warnings.warn(InputWarning(text), stacklevel=3)
        return float(reply.value)


def _check(mc: Any) -> None:
    if not hasattr(mc, "fcisolver") or getattr(mc, "ci", None) is None:
        raise InputError("AC0 needs a finished CASSCF or CASCI; call mc.kernel() first, and give mc.")
    if np.ndim(mc.mo_coeff) != 2 or np.iscomplexobj(mc.mo_coeff) or np.ndim(mc.ncore) != 0:
        raise InputError(
            "AC0 needs real restricted orbitals, and not unrestricted or complex ones; use CASSCF on an RHF or ROHF."
        )
    if not hasattr(mc.fcisolver, "make_rdm12"):
        raise InputError("AC0 needs the 1- and 2-RDM; use a solver that has make_rdm12.")


def _unlisted_orbitals(mc: Any, frozen: Any) -> list[int]:
    """All but those that ``frozen`` lists. A count is left to the engine, which takes the lowest."""
    orbitals = range(mc.mo_coeff.shape[1])
    listed = np.ravel(frozen).tolist() if np.ndim(frozen) else []
    active = orbitals[mc.ncore : mc.ncore + mc.ncas]
    for orbital in listed:
        if type(orbital) is not int or orbital not in orbitals or orbital in active:
            raise InputError(
                f"frozen cannot hold {orbital!r}; list orbitals from 0 to {orbitals[-1]}, "
                f"without the active ones from {active[0]} to {active[-1]}."
            )
    return [orbital for orbital in orbitals if orbital not in listed]


def _has_failed(solver: Any) -> bool:
    """One that has not run, as after a restart, has not converged either. It has no ``result`` or ``eci`` yet."""
    if "fcisolvers" in vars(solver):
        return any(_has_failed(part) for part in solver.fcisolvers)
    has_run = all(getattr(solver, outcome, True) is not None for outcome in ("result", "eci"))
    return has_run and not np.all(getattr(solver, "converged", True))


def _has_loose_irrep(solver: Any) -> bool:
    parts = vars(solver).get("fcisolvers", [solver])
    return any(getattr(getattr(part, "result", None), "irrep_loose", False) for part in parts)


def _has_several(mc: Any) -> bool:
    return hasattr(mc.fcisolver, "weights") or np.ndim(mc.e_tot) > 0


def _states(mc: Any) -> list[tuple[float, Array, Array]]:
    """The energy and the RDMs of each. MC-PDFT has its own energy in e_tot, and that of the RDMs in e_mcscf."""
    solver, space = mc.fcisolver, (mc.ncas, mc.nelecas)
    energies = getattr(mc, "e_mcscf", None)
    if hasattr(solver, "weights"):
        energies = mc.e_states if energies is None else energies
        return list(zip(energies, *solver.states_make_rdm12(mc.ci, *space), strict=True))
    energies = np.atleast_1d(mc.e_tot if energies is None else energies)
    vectors = mc.ci if _has_several(mc) else [mc.ci]
    rdms = [solver.make_rdm12(vector, *space) for vector in vectors]
    return [(energy, dm1, dm2) for energy, (dm1, dm2) in zip(energies, rdms, strict=True)]


def _is_optimised(mc: Any) -> bool:
    """Otherwise the engine judges by the gradient. That of one state of a mixture never vanishes."""
    return bool(hasattr(mc, "max_cycle_macro") and mc.converged and mc.frozen is None)
