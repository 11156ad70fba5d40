"""What stands for a CI vector in PySCF: the RDMs by spin, in one flat array."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NoReturn

import numpy as np

from ._errors import InputError
from ._protocol import Array
from ._result import Result

OneBody = tuple[Array, Array]
TwoBody = tuple[Array, Array, Array]


class Rdms(np.ndarray):  # type: ignore[type-arg]
    """An array that is guarded on the two ways to PySCF's own solver: a calculation that is made from another takes a
    deep copy of its ci, and the solver flattens its start."""

    def ravel(self, order: Any = "C") -> Any:
        return Guarded(np.asarray(self))

    def __deepcopy__(self, memo: Any) -> Any:
        is_part_of_more = bool(memo)
        return self.copy() if is_part_of_more else Guarded(np.array(self))

    def __array_wrap__(self, array: Array, *_: Any) -> Any:
        """What is calculated from it is a plain array or number."""
        return np.asarray(array)[()]


class Guarded(np.lib.mixins.NDArrayOperatorsMixin):
    """Serves NumPy's functions and a ``Solver`` as the array does, but objects to becoming a vector of determinants."""

    def __init__(self, values: Array) -> None:
        self.values = values

    def __array__(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError(
            "This ci holds the RDMs of a v2rdm Solver, but PySCF's own solver has got it, as happens when one "
            "calculation is made from another; set mc.fcisolver = Solver() again, or mc.ci = None for PySCF's."
        )

    def __iter__(self) -> Iterator[Any]:
        """PySCF takes what is no array for a list of vectors."""
        self.__array__()

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **kwargs: Any) -> Any:
        result = getattr(ufunc, method)(*_unguarded(inputs), **_unguarded(kwargs))
        is_in_place = any(target is self for target in kwargs.get("out", ()))
        return self if is_in_place else result

    def __array_function__(self, function: Callable[..., Any], _: Any, arguments: Any, keywords: Any) -> Any:
        return function(*_unguarded(arguments), **_unguarded(keywords))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name == "values":
            raise AttributeError(name)
        return getattr(self.values.view(Rdms), name)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> Any:
        return self.values[index]


def _unguarded(value: Any) -> Any:
    if isinstance(value, tuple | list):
        return type(value)(_unguarded(item) for item in value)
    if isinstance(value, dict):
        return {name: _unguarded(item) for name, item in value.items()}
    return value.values if isinstance(value, Guarded) else value


def pack(result: Result) -> Array:
    return _flatten(result.dm1s, result.dm2s)


def unpack(ci: Array, norb: int) -> tuple[OneBody, TwoBody]:
    """(alpha, beta) and (aa, ab, bb)."""
    boundary = 2 * norb**2
    ci = np.asarray(_unguarded(ci)).ravel()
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
