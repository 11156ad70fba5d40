"""What PySCF's ``wfnsym`` and ``orbsym`` mean for the engine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._calculations import estimate
from ._errors import InputError, InputWarning
from ._protocol import Message

# PySCF numbers the irreps of a linear group so that the last digit is the irrep of this subgroup.
_SUBGROUPS = {"Dooh": "D2h", "Coov": "C2v", "SO3": "D2h"}

# The names of the irreps by PySCF's numbers, with the smaller and the more common groups first.
_GROUPS = {
    "C1": ["A"],
    "Ci": ["Ag", "Au"],
    "C2": ["A", "B"],
    "Cs": ["A'", 'A"'],
    "C2v": ["A1", "A2", "B1", "B2"],
    "C2h": ["Ag", "Bg", "Au", "Bu"],
    "D2": ["A", "B1", "B2", "B3"],
    "D2h": ["Ag", "B1g", "B2g", "B3g", "Au", "B1u", "B2u", "B3u"],
}

# The irreps of a linear group that are as good as alone in their irrep of the subgroup: the ground's, and the Pi.
_CLEAR = {"Dooh": (0, 2, 3, 6, 7), "Coov": (0, 2, 3)}

# An integral that the labels forbid is noise up to this size, in hartree.
_NOISE = 1e-4

_MOST_ORBITALS = 64


@dataclass(frozen=True)
class WantedIrrep:
    """An irrep and those of the orbitals, by PySCF's numbers in D2h or a subgroup."""

    number: int
    labels: list[int]
    group: str | None
    is_named: bool
    doubts: list[Warning]

    def request(self) -> Message:
        return {"irrep": self.number, "host_labels": self.labels, "point_group": self.group}

    def obstacle(self, h1: ArrayLike, h2: ArrayLike, conditions: str | None) -> str | None:
        """Why it cannot be imposed on this problem, if it cannot."""
        if np.ndim(h1) != 2 or np.iscomplexobj(h1) or np.iscomplexobj(h2):
            return "the orbitals are unrestricted or complex"
        if conditions is not None and not _take_an_irrep(conditions):
            return f"{conditions} has a 3-RDM"
        if len(self.labels) > _MOST_ORBITALS:
            return f"there are more than {_MOST_ORBITALS} orbitals"
        if len(self.labels) != np.shape(h1)[0] or _largest_forbidden(self.labels, h1, h2) > _NOISE:
            return "the integrals do not have the symmetry of orbsym"
        return None


def wanted_irrep(wfnsym: int | str | None, orbsym: Sequence[int] | None, mol: Any) -> WantedIrrep | None:
    """None if the irrep is free. PySCF sets a number by itself, from the SCF. A name comes from the user."""
    if wfnsym is None:
        return None
    is_named = isinstance(wfnsym, str)
    if orbsym is None or len(orbsym) == 0:
        if is_named and _number_and_group(str(wfnsym), [0], mol)[0] != 0:
            raise InputError(f"wfnsym = {wfnsym!r} needs orbitals with irreps; build the molecule with symmetry=True.")
        return None

    labels = [int(label) % 10 for label in orbsym]
    group = getattr(mol, "groupname", None) if getattr(mol, "symmetry", False) else None
    doubts: list[Warning] = []
    if isinstance(wfnsym, str):
        number, guessed = _number_and_group(wfnsym, labels, mol)
        if group is None and guessed == "C2v" and wfnsym.upper() in ("B1", "B2") and _may_be_d2(labels):
            doubts.append(InputWarning(f"wfnsym = {wfnsym!r} is taken as C2v's and not D2's; Solver(mol) would know."))
        group = group or (guessed if guessed in _CLEAR else None)
    else:
        number = int(wfnsym)
    if number >= 10 or (is_named and group in _CLEAR and number not in _CLEAR[group]):
        doubts.append(_linear_doubt(wfnsym, group))
    subgroup = _SUBGROUPS.get(group or "", group)
    return WantedIrrep(number % 10, labels, subgroup if subgroup in _GROUPS else None, is_named, doubts)


@cache
def _take_an_irrep(conditions: str) -> bool:
    """Only the engine knows the traits of conditions, so it is asked to size a tiny problem under them."""
    levels, repulsion = np.diag([1.0, 2.0, 3.0, 4.0]), np.zeros((4, 4, 4, 4))

    # A name that is unknown gets its own error.
    estimate(levels, repulsion, nelec=4, conditions=conditions)
    try:
        estimate(levels, repulsion, nelec=4, conditions=conditions, irrep=1, orbsym=[1, 1, 1, 1])
    except InputError:
        return False
    return True


def _number_and_group(name: str, labels: Sequence[int], mol: Any) -> tuple[int, str]:
    """Without a molecule, the group is the first that has both the name and these labels."""
    large_enough = [group for group, names in _GROUPS.items() if max(labels) < len(names)]
    for group in [mol.groupname] if getattr(mol, "symmetry", False) else [*large_enough, "Coov", "Dooh"]:
        number = _number_in(group, name.capitalize())
        if number is not None:
            return number, group
    raise InputError(f"wfnsym = {name!r} is no irrep of this molecule's point group; see mol.irrep_name.")


def _number_in(group: str, name: str) -> int | None:
    if group in _GROUPS:
        return _GROUPS[group].index(name) if name in _GROUPS[group] else None
    from pyscf import symm

    try:
        return int(symm.irrep_name2id(group, name))
    except (LookupError, ValueError, RuntimeError):
        return None


def _may_be_d2(labels: list[int]) -> bool:
    """In C2v the irrep 1 is A2, whose orbitals are the rarest. In D2 it is B1, which is as common as the others."""
    return labels.count(1) >= max(1, min(labels.count(2), labels.count(3)))


def _linear_doubt(wfnsym: int | str, group: str | None) -> Warning:
    subgroup = _SUBGROUPS.get(group or "", "D2h or C2v")
    return InputWarning(
        f"wfnsym = {wfnsym!r} is imposed as an irrep of {subgroup}, which does not tell Sigma from Delta, or Pi from "
        "Phi; v2rdm finds the lowest state among those."
    )


def _largest_forbidden(labels: Sequence[int], h1: ArrayLike, h2: ArrayLike) -> float:
    """h2 may be full or packed."""
    of_pairs = np.bitwise_xor.outer(labels, labels)
    of_triangle = of_pairs[np.tril_indices(len(labels))]
    two_body = np.asarray(h2).ravel()
    pairs = of_pairs.ravel() if two_body.size == of_pairs.size**2 else of_triangle
    is_forbidden = pairs[:, None] != pairs[None, :]
    if two_body.size != is_forbidden.size:
        is_forbidden = is_forbidden[np.tril_indices(len(pairs))]
    if two_body.size != is_forbidden.size:
        return 0.0  # The engine refuses such a shape by name.
    forbidden = np.concatenate([np.asarray(h1)[of_pairs != 0], two_body[is_forbidden.ravel()]])
    return float(np.abs(forbidden).max(initial=0))
