"""The keywords of a calculation. The engine checks their values."""

from __future__ import annotations

import difflib
import os
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, TypedDict

from ._errors import InputError
from ._problems import FilePath, absolute, plain
from ._progress import Progress
from ._protocol import Message
from ._result import Result


class Options(TypedDict, total=False):
    """The keywords of both ``solve`` and ``fci``. None stands for the default.

    nelec: the electrons, or the pair (alpha, beta), which also sets ``ms``. A file or a lattice has a default.
    ecore: the constant energy that goes with arrays, in hartree.
    orbitals: what the indices of one h1 and h2 are. Spin orbital 2i is orbital i with alpha, and 2i + 1 with beta.
    physicist_order: the integrals are <pq|rs>, and not (pq|rs).
    field: (Bx, By, Bz), to add B.S, in atomic units.
    spin: the total spin S, not 2S; or "any" to fix only M. By default that of a file, or the lowest that has M.
    ms: the component M whose RDMs are returned; by default S.
    j: the total angular momentum of an atomic shell.
    irrep: the lowest state of this irrep: its number among the labels of the orbitals, or its name. By default any.
    orbsym: those labels for arrays, as an FCIDUMP has them: from 1 in Molpro's order, or from 0 in PySCF's.
    point_group: "D2h" or a subgroup, such as "C2v", which gives the irreps their names.
    cas: (electrons, orbitals) around the Fermi level, chosen by orbital energy.
    frozen, active: counts in the input's order, or lists of orbitals from 0.
    optimize_orbitals: CASSCF. Bounds then hold for the final orbitals only.
    correlation: "ac0" adds the dynamic correlation of the orbitals outside the active space. Use it with "DQGT2p".
    uncorrelated: the number of the lowest core orbitals that it leaves out.
    symmetry: whether to use the spatial symmetry of the integrals. It changes only the speed.
    tolerance: in hartree. For ``solve`` the most that the energy is above its bound, by default 1e-6.
    threads: by default OMP_NUM_THREADS, or else all cores.
    max_iterations, time_limit: the limits, the second in seconds.
    rdm_order: the highest RDM to return, up to 4; by default 2, or what the conditions solve for.
    progress: True for a line on a terminal, in a log or in a notebook; or a function that gets each ``Progress``.
    """

    nelec: int | Sequence[int] | None
    ecore: float | None
    orbitals: Literal["restricted", "unrestricted", "spin-orbitals", "spinors"] | None
    physicist_order: bool | None
    field: Sequence[float] | None
    spin: float | Literal["any"] | None
    ms: float | None
    j: float | None
    irrep: int | str | None
    orbsym: Sequence[int] | None
    point_group: str | None
    cas: Sequence[int] | None
    frozen: int | Sequence[int] | None
    active: int | Sequence[int] | None
    optimize_orbitals: bool | None
    correlation: Literal["ac0"] | None
    uncorrelated: int | None
    symmetry: bool | None
    tolerance: float | None
    threads: int | None
    max_iterations: int | None
    time_limit: float | None
    rdm_order: int | None
    progress: bool | Callable[[Progress], object] | None


class SolveOptions(Options, total=False):
    """The keywords of ``solve``, beside those of ``Options``.

    conditions: "DQG" by default; "DQGT2p" is far more accurate, and "3POS" more still.
    spin_conditions, method: as on the command line.
    bracket: also find an upper bound, within ``time_limit`` for both sides, by default 300 s.
    upper: its method. "dmrg" needs the program chemps2, on PATH or in V2RDM_CHEMPS2; "auto" uses it if it is there.
    refine: also estimate the exact energy, by FCI in the most correlated natural orbitals; see ``refined_energy``.
    inner_orbitals: the number of those; by default 8 to 12, or all if FCI is quick.
    start_from: the result of a like problem in this process. It changes the iterations, not the energy.
    checkpoint, checkpoint_interval: a file to keep the solver's state in and resume from; the seconds between saves.
    certificate: a file for the proof of ``lower_bound``, which ``v2rdm.verify`` checks against the result's integrals.
    """

    conditions: str | None
    spin_conditions: Literal["coupled", "trace"] | None
    method: Literal["auto", "boundary-point", "interior-point"] | None
    bracket: bool | None
    upper: Literal["auto", "fci", "selected-ci", "dmrg"] | None
    refine: bool | None
    inner_orbitals: int | None
    start_from: Result | None
    checkpoint: FilePath | None
    checkpoint_interval: float | None
    certificate: FilePath | None


class FciOptions(Options, total=False):
    """The keywords of ``fci``, which are those of ``Options``."""


def check_names(options: Iterable[str], known: Iterable[str]) -> None:
    for name in options:
        if name not in known:
            near = difflib.get_close_matches(name, list(known), n=1)
            remedy = f"did you mean {near[0]}?" if near else "see help(v2rdm.Options) and help(v2rdm.SolveOptions)."
            raise InputError(f"There is no option {name} here; {remedy}")


def settings(options: Mapping[str, Any], known: Iterable[str]) -> Message:
    """The part of a request that gives the settings."""
    check_names(options, known)
    paths = ("checkpoint", "certificate")
    special = ("progress", "start_from", *paths)
    request = {name: plain(name, value) for name, value in options.items() if name not in special}
    request |= {name: absolute(options[name]) for name in paths if options.get(name) is not None}
    if request.get("bracket"):
        # The engine keeps the environment with which it started.
        found = shutil.which(os.environ.get("V2RDM_CHEMPS2") or "chemps2")
        request["chemps2"] = absolute(found) if found else ""

    # The variable may list a number for each level of nesting.
    limit = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if request.get("threads") is None and limit.isdecimal() and int(limit) > 0:
        request["threads"] = int(limit)
    return request
