"""The ways to give a Hamiltonian."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._errors import InputError
from ._protocol import Array, Message

FilePath = str | os.PathLike[str]


@dataclass(frozen=True)
class Hubbard:
    """A Hubbard lattice, half filled unless ``nelec`` is given. Energies are in the unit of t and U.

    ``shape`` is 6 or (4, 4), with the last direction running fastest. Two neighbours share one bond, also in a ring.
    ``boundary`` is "periodic", "antiperiodic" or "open", or one of those for each direction. ``periodic=False`` opens
    them all.
    ``t2`` adds the hopping -t2 between diagonal neighbours, or second ones in a chain, and ``v`` the repulsion
    v n(i) n(j) of nearest neighbours.
    """

    shape: int | Sequence[int]
    u: float
    t: float = 1.0
    periodic: bool = True
    t2: float = 0.0
    v: float = 0.0
    boundary: str | Sequence[str] | None = None


@dataclass(frozen=True)
class AtomicShell:
    """One shell s, p, d or f, over the spinors |j m>, with Slater's unreduced F0, F2, ... and zeta l.s, in hartree."""

    shell: str
    slater: Sequence[float]
    zeta: float = 0.0


Source = ArrayLike | FilePath | Hubbard | AtomicShell


def describe(source: Source, h2: ArrayLike | None, options: Message) -> Message:
    """The part of a request that gives the Hamiltonian."""
    if isinstance(source, str | os.PathLike):
        _refuse_strays("a file", h2, options, ["ecore", "orbsym"])
        return {"source": "file", "fcidump": absolute(source)}
    if isinstance(source, Hubbard | AtomicShell):
        _refuse_strays("a model", h2, options, ["ecore", "orbitals", "physicist_order", "orbsym"])
        fields = {name: plain(name, value) for name, value in vars(source).items()}
        return {"source": "hubbard" if isinstance(source, Hubbard) else "shell", **fields}
    if h2 is None:
        raise InputError("h2 is missing; give both arrays of integrals, or the path of an FCIDUMP, or a model.")

    h1 = _numbers("h1", source)
    if h1.ndim != 3 or len(h1) != 2:
        return {"source": "arrays", "h1": h1, "h2": _numbers("h2", h2)}
    parts: Any = h2
    if options.get("orbitals") not in (None, "unrestricted") or not hasattr(parts, "__len__") or len(parts) != 3:
        raise InputError("h1 is a pair, so the orbitals are unrestricted; give h2 as the three parts (aa, ab, bb).")
    blocks = {name: _numbers("h2", part) for name, part in zip(("h2", "h2ab", "h2bb"), parts, strict=True)}
    return {"source": "arrays", "h1": h1[0], "h1b": h1[1], **blocks}


def absolute(path: FilePath) -> str:
    """The engine does not follow this process from one folder to another."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"{path!r} is no path; give a string or a Path.")
    return os.path.join(os.getcwd(), os.fsdecode(path))


def plain(name: str, value: Any) -> Any:
    """A setting in the types that JSON has, whether it came as those of Python or of NumPy."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Sequence):
        return [plain(name, item) for item in value]
    try:
        if np.isfinite(number := float(value)):
            return number
    except TypeError:
        pass
    raise InputError(f"{name} cannot be {value!r}; give a finite real number.")


def _numbers(name: str, values: Any) -> Array:
    try:
        return np.asarray(values, dtype=complex if np.iscomplexobj(values) else float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is no regular array of numbers; give a NumPy array.") from None


def _refuse_strays(what: str, h2: object, options: Message, names: list[str]) -> None:
    strays = [name for name in names if options.get(name)] + ([] if h2 is None else ["h2"])
    if strays:
        raise InputError(f"{strays[0]} has no meaning for {what}; leave it out.")
