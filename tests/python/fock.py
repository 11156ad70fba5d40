"""Operators as matrices in Fock space. Spin orbital 2i is orbital i with spin alpha, and 2i + 1 with beta."""

from functools import reduce

import numpy as np


def random_integrals(size, seed, imaginary=0.0):
    random = np.random.default_rng(seed)
    squares = random.normal(size=(size + 2, size, size))
    if imaginary:
        squares = squares + imaginary * 1j * random.normal(size=squares.shape)
    squares = squares + squares.conj().transpose(0, 2, 1)
    return squares[0], 0.05 * np.einsum("kpq,krs->pqrs", squares[1:], squares[1:])


def over_spin_orbitals(h1s, h2s):
    size = 2 * len(h1s[0])
    h1 = np.zeros((size, size), h1s[0].dtype)
    h2 = np.zeros((size,) * 4, h2s[0].dtype)
    h1[::2, ::2], h1[1::2, 1::2] = h1s
    h2[::2, ::2, ::2, ::2], h2[::2, ::2, 1::2, 1::2], h2[1::2, 1::2, 1::2, 1::2] = h2s
    h2[1::2, 1::2, ::2, ::2] = h2s[1].transpose(2, 3, 0, 1)
    return h1, h2


def ground_state(h1, h2, nelec):
    """The energy, dm1 and dm2 over spin orbitals, for a number of electrons or a pair (alpha, beta)."""
    size = len(h1)
    sign, lower, same = np.diag([1, -1]), np.array([[0, 1], [0, 0]]), np.eye(2)
    lowering = np.array([reduce(np.kron, [sign] * p + [lower] + [same] * (size - p - 1)) for p in range(size)])
    occupations = np.einsum("pab,pab->bp", lowering, lowering)
    if np.ndim(nelec):
        kept = (occupations[:, ::2].sum(1) == nelec[0]) & (occupations[:, 1::2].sum(1) == nelec[1])
    else:
        kept = occupations.sum(1) == nelec
    one = lowering[:, :, kept]
    two = np.einsum("sab,qbc->qsac", lowering, one, optimize=True)
    matrix = np.einsum("pq,pab,qac->bc", h1, one, one, optimize=True)
    matrix = matrix + np.einsum("pqrs,prab,qsac->bc", h2, two, two, optimize=True) / 2
    energies, states = np.linalg.eigh(matrix)
    one, two = one @ states[:, 0], two @ states[:, 0]
    return energies[0], np.einsum("qa,pa->pq", one.conj(), one), np.einsum("pra,qsa->pqrs", two.conj(), two)
