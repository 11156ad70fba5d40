"""The integrals that the engine asks for during AC0, exact or density-fitted as a PySCF calculation has them."""

from __future__ import annotations

from typing import Any

import numpy as np

from ._errors import InputError
from ._protocol import Array, Message

_BYTES = 8


class Exact:
    """Slices (o p|o' q), where o and o' are occupied. They are held if they fit, and otherwise go to disk."""

    def __init__(self, mc: Any, coefficients: Array, room: float, stored: Array | None = None) -> None:
        self._mc = mc
        self._coefficients = coefficients
        self._stored = stored
        self._room = room
        self._orbitals = np.empty((0, 0))
        self._occupied = 0
        self._held: Any = None
        self._file: Any = None

    def fields(self, densities: Array) -> Array:
        """J - K/2 over atomic orbitals."""
        from pyscf.scf import hf

        if self._stored is None:
            coulomb, exchange = hf.SCF(self._mc.mol).get_jk(self._mc.mol, densities, hermi=1)
        else:
            coulomb, exchange = hf.dot_eri_dm(self._stored, densities, hermi=1)
        return np.asarray(coulomb - exchange / 2)

    def answer(self, question: Message) -> Array | None:
        if "ranges" in question:
            return self._slice(*(slice(*ends) for ends in question["ranges"]))
        self.close()
        self._orbitals = self._coefficients @ question["orbitals"].T
        self._occupied = question["occupied"]
        self._prepare()
        return None

    def close(self) -> None:
        self._held = None
        if self._file is not None:
            self._file.close()
            self._file = None

    def _prepare(self) -> None:
        from pyscf import ao2mo, lib

        if self._stored is not None:
            self._turn_stored()
            return
        columns = (self._orbitals[:, : self._occupied], self._orbitals) * 2
        self._file = lib.H5TmpFile()
        limits = {"max_memory": self._room / 1e6, "ioblk_size": min(256, self._room / 1e7), "verbose": 0}
        ao2mo.general(self._mc.mol, columns, self._file, "slices", compact=False, **limits)
        self._held = self._file["slices"]

    def _turn_stored(self) -> None:
        """From the integrals that the SCF has in memory, for as many occupied orbitals at a time as there is room."""
        from pyscf import ao2mo, lib

        occupied = self._orbitals[:, : self._occupied]
        size = self._orbitals.shape[1]
        pairs = self._occupied * size
        room = self._room
        if _BYTES * pairs**2 <= room / 2:
            self._held = np.empty((pairs, pairs))
            room -= self._held.nbytes
        else:
            self._file = lib.H5TmpFile()
            self._held = self._file.create_dataset("slices", (pairs, pairs), "f8")

        bytes_per_orbital = _BYTES * size * (len(self._orbitals) ** 2 / 2 + pairs)
        step = max(1, int(room / bytes_per_orbital))
        for first in range(0, self._occupied, step):
            columns = (occupied[:, first : first + step], self._orbitals, occupied, self._orbitals)
            rows = slice(first * size, min((first + step) * size, pairs))
            self._held[rows] = ao2mo.general(self._stored, columns, compact=False)

    def _slice(self, o: slice, p: slice, other_o: slice, q: slice) -> Array:
        size = self._orbitals.shape[1]
        integrals = np.empty([part.stop - part.start for part in (o, p, other_o, q)])
        for place, orbital in enumerate(range(o.start, o.stop)):
            rows = self._held[orbital * size + p.start : orbital * size + p.stop]
            integrals[place] = rows.reshape(-1, self._occupied, size)[:, other_o, q]
        return integrals


class Fitted(Exact):
    """The same from the factors (L|o p), which are held if they fit, and are otherwise made again for each slice."""

    def fields(self, densities: Array) -> Array:
        coulomb, exchange = self._mc.with_df.get_jk(densities, hermi=1)
        return np.asarray(coulomb - exchange / 2)

    def _prepare(self) -> None:
        count = self._mc.with_df.get_naoaux()
        shape = (self._occupied, self._orbitals.shape[1], count)
        if _BYTES * np.prod(shape, dtype=float) > self._room / 2:
            return
        self._held = np.empty(shape)
        done = 0
        for block in self._blocks():
            factors = self._turn(block, slice(0, self._occupied), slice(None))
            self._held[:, :, done : done + len(block)] = factors
            done += len(block)

    def _slice(self, o: slice, p: slice, other_o: slice, q: slice) -> Array:
        if self._held is not None:
            return _join(self._held[o, p], self._held[other_o, q])
        integrals = np.zeros([part.stop - part.start for part in (o, p, other_o, q)])
        for block in self._blocks():
            integrals += _join(self._turn(block, o, p), self._turn(block, other_o, q))
        return integrals

    def _blocks(self) -> Any:
        """(L|mu nu) for some L at a time, packed."""
        most = int(self._room / (8 * _BYTES * len(self._orbitals) ** 2))
        return self._mc.with_df.loop(blksize=min(max(most, 1), 64))

    def _turn(self, block: Array, o: slice, p: slice) -> Array:
        """(L|o p) at [o, p, L]."""
        from pyscf import lib

        half = lib.unpack_tril(block) @ self._orbitals[:, o]
        return np.asarray(self._orbitals[:, p].T @ half.transpose(2, 1, 0).copy())


def integrals_of(mc: Any, coefficients: Array, room: float) -> Exact:
    """Over the orbitals in the columns of ``coefficients``. ``room`` is in bytes."""
    # A calculation with approx_hessian has fitted integrals too, but not for its energy.
    is_approximate = any(kind.__name__ == "_DFHessianCASSCF" for kind in type(mc).__mro__)
    if getattr(mc, "with_df", None) and not is_approximate:
        return Fitted(mc, coefficients, room)
    return Exact(mc, coefficients, room, _stored_integrals(mc._scf, len(coefficients), room))


def _stored_integrals(scf: Any, size: int, room: float) -> Array | None:
    """Those over atomic orbitals, packed; None if the molecule's own are to be computed as they are needed."""
    from pyscf import ao2mo

    stored = scf._eri
    is_cell = hasattr(scf.mol, "lattice_vectors")
    if stored is None and is_cell:
        stored = _integrals_of_cell(scf, size, room)
    if stored is None and scf.mol.nao_nr() != size:
        raise InputError("The orbitals are not over the basis of the molecule; give a model's integrals in mf._eri.")
    if stored is None:
        return None
    if np.iscomplexobj(stored):
        raise InputError("AC0 needs real integrals; for a periodic cell use the Gamma point.")
    stored = np.ascontiguousarray(stored, dtype=float)
    return np.asarray(ao2mo.restore(8, stored, size) if stored.size == size**4 else stored)


def _integrals_of_cell(scf: Any, size: int, room: float) -> Any:
    """An SCF holds none before it has run, as after a restart, or if they are large."""
    needed = _BYTES * (size * (size + 1) / 2) ** 2
    if needed > room or not hasattr(scf, "with_df") or not hasattr(scf, "kpt"):
        raise InputError(
            f"AC0 needs the integrals of this periodic cell, {needed / 1e6:.0f} MB, and its SCF holds none; "
            "use an SCF at the Gamma point with density_fit(), or raise max_memory."
        )
    return scf.with_df.get_ao_eri(scf.kpt, compact=True)


def _join(left: Array, right: Array) -> Array:
    """The sum over the last index of each."""
    rows = left.reshape(-1, left.shape[2])
    integrals = np.empty((len(rows), *right.shape[:2]))
    for place, factors in enumerate(right):
        integrals[:, place] = rows @ factors.T
    return integrals.reshape(*left.shape[:2], *right.shape[:2])
