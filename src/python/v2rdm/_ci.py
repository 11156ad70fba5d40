"""What stands for a CI vector in PySCF: the RDMs by spin, in one flat array."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._errors import InputError
from ._protocol import Array
from ._result import Result

OneBody = tuple[Array, Array]
TwoBody = tuple[Array, Array, Array]


class Rdms(np.ndarray):  # type: ignore[type-arg]
    """An array that objects when PySCF's own solver takes it for a start, which that does by flattening it."""

    def ravel(self, order: Any = "C") -> Any:
        if sys._getframe(1).f_globals.get("__name__", "").startswith("pyscf.fci."):
            raise InputError(
                "This ci holds the RDMs of a v2rdm Solver, but PySCF's own solver has got it, as happens when one "
                "calculation is made from another; set mc.fcisolver = Solver() again, or mc.ci = None for PySCF's."
            )
        return super().ravel(order)

    def __array_wrap__(self, array: Array, *_: Any) -> Any:
        """What is calculated from it is a plain array or number."""
        return np.asarray(array)[()]


def pack(result: Result) -> Array:
    return _flatten(result.dm1s, result.dm2s)


def unpack(ci: Array, norb: int) -> tuple[OneBody, TwoBody]:
    """(alpha, beta) and (aa, ab, bb)."""
    boundary = 2 * norb**2
    ci = np.ravel(ci)
    if len(ci) != boundary + 3 * norb**4:
        raise InputError(f"This ci does not hold the RDMs of {norb} orbitals; give one that a v2rdm Solver returned.")
    alpha, beta = np.array(ci[:boundary]).reshape(2, norb, norb)
    same_alpha, mixed, same_beta = np.array(ci[boundary:]).reshape(3, norb, norb, norb, norb)
    return (alpha, beta), (same_alpha, mixed, same_beta)


def summed(ci: Array, norb: int) -> tuple[Array, Array]:
    (alpha, beta), (same_alpha, mixed, same_beta) = unpack(ci, norb)
    return alpha + beta, same_alpha + same_beta + mixed + mixed.transpose(2, 3, 0, 1)


def rotate(ci: Array, norb: int, u: Any) -> Array:
    """In the orbitals that are the columns of u, or of one u for each spin."""
    for_alpha, for_beta = (u, u) if np.ndim(u) == 2 else u

    def two_body(dm2: Array, first: Array, second: Array) -> Array:
        factors = (first, first.conj(), second, second.conj())
        return np.asarray(np.einsum("pqrs,pa,qb,rc,sd->abcd", dm2, *factors, optimize=True))

    (alpha, beta), (same_alpha, mixed, same_beta) = unpack(ci, norb)
    return _flatten(
        (for_alpha.conj().T @ alpha @ for_alpha, for_beta.conj().T @ beta @ for_beta),
        (
            two_body(same_alpha, for_alpha, for_alpha),
            two_body(mixed, for_alpha, for_beta),
            two_body(same_beta, for_beta, for_beta),
        ),
    )


def _flatten(one_body: OneBody, two_body: TwoBody) -> Array:
    flat: Array = np.concatenate([array.ravel() for array in (*one_body, *two_body)]).view(Rdms)
    return flat
