"""Writes a restricted FCIDUMP in localised orbitals, which suit DMRG."""

import gzip
import itertools
import math
import re
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def localise(source: str, target: Path) -> None:
    """The source must be gzipped and a singlet."""
    header, body = gzip.decompress(Path(source).read_bytes()).decode().split("&END")
    orbitals, electrons = (int(re.findall(key + r"=\s*(\d+)", header)[0]) for key in ("NORB", "NELEC"))
    constant, one, two = read_integrals(body, orbitals)
    while sweep(one, two) > 1e-6:
        pass

    lines = [f" &FCI NORB={orbitals},NELEC={electrons},MS2=0,", "  ORBSYM=" + "1," * orbitals, "  ISYM=1,", " /"]
    pairs = [(p, q) for p in range(orbitals) for q in range(p + 1)]
    for (r, s), (p, q) in itertools.combinations_with_replacement(pairs, 2):
        lines.append(f" {two[p, q, r, s]:.15e} {p + 1} {q + 1} {r + 1} {s + 1}")
    lines += [f" {one[p, q]:.15e} {p + 1} {q + 1} 0 0" for p, q in pairs]
    target.write_text("\n".join([*lines, f" {constant:.15e} 0 0 0 0", ""]))


def read_integrals(body: str, orbitals: int) -> tuple[float, Array, Array]:
    constant = 0.0
    one = np.zeros((orbitals,) * 2)
    two = np.zeros((orbitals,) * 4)
    for line in body.strip().splitlines():
        value, *indices = line.split()
        p, q, r, s = (int(index) - 1 for index in indices)
        if p < 0:
            constant = float(value)
        elif r < 0 <= q:
            one[p, q] = one[q, p] = float(value)
        elif r >= 0:
            for left, right in itertools.product([(p, q), (q, p)], [(r, s), (s, r)]):
                two[left + right] = two[right + left] = float(value)
    return constant, one, two


def sweep(one: Array, two: Array) -> float:
    """Rotates each pair of orbitals to its greatest self-repulsion (Edmiston and Ruedenberg). Returns the gain."""
    gain = 0.0
    for p, q in itertools.combinations(range(len(one)), 2):
        a = two[p, q, p, q] - (two[p, p, p, p] + two[q, q, q, q] - 2 * two[p, p, q, q]) / 4
        b = two[p, p, p, q] - two[q, q, p, q]
        gain += a + math.hypot(a, b)
        angle = math.atan2(b, -a) / 4
        rotation = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        for tensor in (one, two):
            for axis in range(tensor.ndim):
                view = np.moveaxis(tensor, axis, 0)
                view[[p, q]] = np.tensordot(rotation, view[[p, q]], axes=1)
    return gain
