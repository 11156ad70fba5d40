"""Checks a certificate of V2RDM against your own integrals. It needs only NumPy, and runs when copied out alone.

    python verify.py PROOF.npz INPUT.fcidump [--json]

The argument. Let psi be a normalised state of N electrons, with S_z = M and total spin S. The file lists operators,
and whatever their coefficients are,

    <F^ F> >= 0      <T T^> >= 0      <X (N - N0)> = <X (S_z - M)> = <X (S^2 - S(S + 1))> = 0

where ^ is the adjoint; and <X S+> = 0 if M = S. We subtract all these products from H, and bring the remainder into
normal order. That leaves a constant, and sums of strings a^ a, a^ a^ a a and a^ a^ a^ a a a. So

    <H>  >=  the constant  -  the most that those sums can be worth  -  the most that our rounding can be worth.

Good coefficients make the sums vanish. Bad ones make the bound low, but never false. H does not act on spin, so the
bound holds for every state of the multiplet.

Rounding. We assume IEEE double precision, and matrix products that add up their terms in some order, as every BLAS
does. A sum of products that has gone through m roundings is then wrong by at most m u / (1 - m u) times the sum of
the products' absolute values, with u = 2^-53 (Higham, Accuracy and Stability of Numerical Algorithms, chapter 3).
No string has a norm above 1, so the errors of the coefficients add up to a bound on the error of the energy.
"""

from __future__ import annotations

import argparse
import gzip
import itertools
import json
import math
import os
import re
import sys
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

__all__ = ["Refusal", "Verdict", "read_fcidump", "verify"]

Array = NDArray[np.float64]
ALPHA, BETA = 0, 1

# Limits, so that no file can exhaust the memory. The first is by the highest number of creators in the remainder.
MOST_ORBITALS = {0: 64, 1: 64, 2: 64, 3: 14}
MOST_BYTES_OF_AN_ARRAY = 2**29
MOST_BYTES = 2**34
MOST_OPERATORS = 10**6
MOST_WORDS = 32
NUMBERS_AT_ONCE = 2**24

# With numbers up to the first nothing overflows, and all underflows together stay far below the second.
LARGEST = 1e30
UNDERFLOW = 1e-100


class Refusal(ValueError):
    """A file cannot be read, or does not go with the other. The message gives the cause and the remedy."""


class Verdict(NamedTuple):
    """No state of these quantum numbers has an energy below ``lower_bound``. Energies are in hartree.

    spin: S, or None if only ``ms`` is fixed.
    claimed: the bound that the file states. confirmed: whether the proved one reaches it, within the allowance.
    remainder, rounding: what has been taken off for the sums that remain, and for our own arithmetic.
    """

    lower_bound: float
    electrons: int
    spin: float | None
    ms: float
    claimed: float
    confirmed: bool
    remainder: float
    rounding: float


class State(NamedTuple):
    """The quantum numbers of psi, with S and M doubled."""

    electrons: int
    twice_spin: int | None
    twice_ms: int


class Ladder(NamedTuple):
    """A creator or an annihilator of one spin, whose orbital is left open."""

    creates: bool
    spin: int


Word = tuple[Ladder, ...]
Combination = dict[Word, Fraction]


class Part(NamedTuple):
    """For each k, the sum over p, q, ... of tensor[k, p, q, ...] times the word on those orbitals, times S-^power.

    After ``adjoint``, S+^power stands on the left instead.
    """

    word: Word
    tensor: Array
    power: int = 0

    def adjoint(self) -> Part:
        word = tuple(Ladder(not ladder.creates, ladder.spin) for ladder in reversed(self.word))
        reversed_orbitals = range(len(word), 0, -1)
        return Part(word, self.tensor.transpose(0, *reversed_orbitals), self.power)


def hop(to: int, source: int) -> Word:
    return Ladder(True, to), Ladder(False, source)


# 1. Spin, in exact fractions. S+ and S- change the spins of a word, and leave its orbitals alone.


def combine(*terms: tuple[int | Fraction, Combination]) -> Combination:
    total: Combination = defaultdict(Fraction)
    for factor, words in terms:
        for word, weight in words.items():
            total[word] += factor * weight
    return {word: weight for word, weight in total.items() if weight}


def commutator(to: int, words: Combination) -> Combination:
    """[S+, words] if ``to`` is alpha, and [S-, words] if it is beta.

    For S+, the only commutators are [S+, a^(beta)] = a^(alpha) and [S+, a(alpha)] = -a(beta).
    """
    source = 1 - to
    rules = {Ladder(True, source): (Ladder(True, to), 1), Ladder(False, to): (Ladder(False, source), -1)}
    terms = []
    for word, weight in words.items():
        for place, ladder in enumerate(word):
            if ladder in rules:
                image, sign = rules[ladder]
                terms.append((sign, {(*word[:place], image, *word[place + 1 :]): weight}))
    return combine(*terms)


def up_to_rank(word: Word, highest: int) -> Combination:
    """The part of a word that is made of spherical tensors of the ranks up to ``highest``.

    For a word that keeps S_z, the map C = [S-, [S+, .]] multiplies the part of rank K by K(K + 1). So a product of
    factors C - L(L + 1) leaves one rank alone.
    """
    ranks = range(len(word) // 2 + 1)
    parts = []
    for rank in ranks[: highest + 1]:
        part = {word: Fraction(1)}
        for other in set(ranks) - {rank}:
            gap = Fraction(rank * (rank + 1) - other * (other + 1))
            casimir = commutator(BETA, commutator(ALPHA, part))
            part = combine((1 / gap, casimir), (-other * (other + 1) / gap, part))
        parts.append((1, part))
    return combine(*parts)


@cache
def expectation(left: int, word: Word, right: int, twice_spin: int | None) -> Combination:
    """Words that have the same expectation value in psi as S+^left word S-^right. Powers above 0 need M = S."""
    if left == right == 0:
        gains = [sum(1 if ladder.creates else -1 for ladder in word if ladder.spin == spin) for spin in (ALPHA, BETA)]
        if any(gains):
            return {}

        # By the Wigner-Eckart theorem, a tensor of a rank above 2S has no expectation value.
        return {word: Fraction(1)} if twice_spin is None else up_to_rank(word, twice_spin)

    def between(new_left: int, words: Combination, new_right: int) -> Combination:
        return combine(*((weight, expectation(new_left, w, new_right, twice_spin)) for w, weight in words.items()))

    alone = {word: Fraction(1)}
    if right == 0:
        # S+ X psi = [S+, X] psi.
        return between(left - 1, commutator(ALPHA, alone), 0)

    # X S- = S- X - [S-, X], and S+ S-^j psi = j (2S - j + 1) S-^(j - 1) psi.
    assert twice_spin is not None
    passed = between(left - 1, alone, right - 1) if left > 0 else {}
    commuted = between(left, commutator(BETA, alone), right - 1)
    return combine((left * (twice_spin - left + 1), passed), (-1, commuted))


# 2. Wick's theorem, and the remainder.


def normal_order(word: Word, places: list[int]) -> Iterator[tuple[int, list[int], list[tuple[int, int]]]]:
    """Applies a a^ = delta - a^ a to the ladders at some places of a word, until the creators come first.

    Each term has a sign, the places that are left in their new order, and the pairs of places in its deltas.
    """
    for at, (first, second) in enumerate(itertools.pairwise(places)):
        if word[first].creates or not word[second].creates:
            continue
        before, after = places[:at], places[at + 2 :]
        for sign, left, deltas in normal_order(word, [*before, second, first, *after]):
            yield -sign, left, deltas
        if word[first].spin == word[second].spin:
            for sign, left, deltas in normal_order(word, before + after):
                yield sign, left, [(first, second), *deltas]
        return
    yield 1, places, []


def relative_error(roundings: int) -> float:
    """Twice m u. That also covers the denominator 1 - m u, and the rounding of the sums that it is multiplied by."""
    return 2 * roundings * 2.0**-53


def parity(permutation: Sequence[int]) -> int:
    inversions = sum(first > second for first, second in itertools.combinations(permutation, 2))
    return -1 if inversions % 2 else 1


class Remainder:
    """An operator in normal order, as a tensor over the orbitals for each word, with the record of its rounding."""

    def __init__(self, orbitals: int, state: State) -> None:
        self.orbitals = orbitals
        self.state = state
        self.tensors: dict[Word, Array] = {}
        self.additions = 0
        self.size = 0.0  # The absolute values of all products that have gone into the tensors.
        self.error = 0.0  # What the rounding of those products and their inner sums can be worth.

    def add(self, words: Combination, factor: int | Fraction, tensor: Array, size: float, roundings: int) -> None:
        self.additions += 1
        for word, share in words.items():
            weight = float(factor * share)
            if word not in self.tensors:
                self.tensors[word] = np.zeros(tensor.shape)
            self.tensors[word] += weight * tensor
            self.size += abs(weight) * size
            self.error += relative_error(roundings + 2) * abs(weight) * size

    def add_hamiltonian(self, h1: Array, h2: Array, constant: float) -> None:
        """constant + h(p, q) p^ q + (pq|rs) p^ r^ s q / 2. The one rounding is that of reading a decimal number."""
        terms: list[tuple[Word, Fraction, Array]] = [((), Fraction(1), np.array(constant))]
        for spin in (ALPHA, BETA):
            creator, annihilator = hop(spin, spin)
            terms.append(((creator, annihilator), Fraction(1), h1))
            for other in (ALPHA, BETA):
                terms.append(((creator, *hop(other, other), annihilator), Fraction(1, 2), h2.transpose(0, 2, 3, 1)))
        for word, factor, tensor in terms:
            self.add({word: Fraction(1)}, factor, tensor, float(np.abs(tensor).sum()), roundings=1)

    def subtract_product(self, times: int, left: Part, right: Part, *, only_contracted: bool = False) -> None:
        """Subtracts the sum over k of left[k] right[k], so many times."""
        word = left.word + right.word
        for sign, places, deltas in normal_order(word, list(range(len(word)))):
            words = expectation(left.power, tuple(word[place] for place in places), right.power, self.state.twice_spin)
            if not words or (only_contracted and not deltas):
                continue
            if self.orbitals > MOST_ORBITALS.get(len(places) // 2, 0):
                raise Refusal("The certificate has products that are too large to expand; use fewer orbitals.")

            # A letter for each orbital index, and the same one on both sides of a delta.
            letters = list("pqrstuvw"[: len(word)])
            for first, second in deltas:
                letters[second] = letters[first]
            of_left = "k" + "".join(letters[: len(left.word)])
            of_right = "k" + "".join(letters[len(left.word) :])
            free = "".join(letters[place] for place in places)
            tensor = np.einsum(f"{of_left},{of_right}->{free}", left.tensor, right.tensor, optimize=True)

            shared = "".join(letter for letter in of_left if letter in of_right)
            left_sizes = np.einsum(f"{of_left}->{shared}", np.abs(left.tensor))
            right_sizes = np.einsum(f"{of_right}->{shared}", np.abs(right.tensor))
            size = float(np.sum(left_sizes * right_sizes))
            summands = len(left.tensor) * self.orbitals ** len(deltas)
            self.add(words, -sign * times, np.array(tensor, order="C"), size, roundings=summands)

    def most_worth(self, rank: int) -> float:
        """A bound on the real part of the expectation value of all strings with so many creators."""
        absolute, squares = 0.0, 0.0
        for betas in range(rank + 1):
            spins = [ALPHA] * (rank - betas) + [BETA] * betas
            word = (*(Ladder(True, spin) for spin in spins), *(Ladder(False, spin) for spin in reversed(spins)))
            tensor = self.antisymmetric(word)

            # The adjoint of a string is its mirror image. Other orders of these spins give the same numbers.
            hermitian = (tensor + tensor.T) / 2
            orders = math.comb(rank, betas) ** 2
            absolute += orders * float(np.abs(hermitian).sum())
            squares += orders * float(np.square(hermitian).sum())

        # The strings' expectation values form a positive matrix, whose Euclidean norm is at most its trace.
        by_cauchy_schwarz = math.sqrt(squares) * math.perm(self.state.electrons, rank)
        return min(absolute, by_cauchy_schwarz) * (1 + relative_error(self.orbitals ** (2 * rank) + 16))

    def antisymmetric(self, word: Word) -> Array:
        """The tensor of a word, averaged over the orders of its creators and of its annihilators."""
        rank = len(word) // 2
        total = np.zeros((self.orbitals,) * len(word))
        for creators in itertools.permutations(range(rank)):
            for annihilators in itertools.permutations(range(rank, 2 * rank)):
                order = creators + annihilators
                permuted = tuple(word[place] for place in order)
                if permuted in self.tensors:
                    total += parity(order) * self.tensors[permuted].transpose(np.argsort(order).tolist())
        return total / math.factorial(rank) ** 2

    def lower_bound(self) -> tuple[float, float, float]:
        """A number that the expectation value is not below; and what went to the strings, and to rounding."""
        highest_rank = max(len(word) // 2 for word in self.tensors)
        strings = [self.most_worth(rank) for rank in range(1, highest_rank + 1)]

        # Each product has since been through the later additions, and through fewer than 40 steps of averaging.
        rounding = self.error + relative_error(self.additions + 40) * self.size + UNDERFLOW
        exact = Fraction(float(self.tensors[()])) - sum(map(Fraction, strings)) - Fraction(rounding)
        return math.nextafter(float(exact), -math.inf), sum(strings), rounding


def vanishing(kind: str, orbitals: int, state: State) -> list[Part]:
    """An operator that takes psi to zero. Its coefficients are exact."""
    identity = np.eye(orbitals)[np.newaxis]

    def constant(value: float) -> Part:
        return Part((), np.array([value], dtype=float))

    if kind == "number":
        return [Part(hop(ALPHA, ALPHA), identity), Part(hop(BETA, BETA), identity), constant(-state.electrons)]
    if kind == "projection":
        halves = [Part(hop(ALPHA, ALPHA), identity / 2), Part(hop(BETA, BETA), -identity / 2)]
        return [*halves, constant(-state.twice_ms / 2)]
    if kind == "raising" and state.twice_spin == state.twice_ms:
        return [Part(hop(ALPHA, BETA), identity)]
    if kind == "casimir" and state.twice_spin is not None:
        # S- S+ = S(S + 1) - M(M + 1).
        value = (state.twice_spin * (state.twice_spin + 2) - state.twice_ms * (state.twice_ms + 2)) / 4
        both = np.einsum("kpq,krs->kpqrs", identity, identity)
        return [Part(hop(BETA, ALPHA) + hop(ALPHA, BETA), both), constant(-value)]
    raise damaged(f"it has operators of the kind {kind!a}, which its state does not allow")


def subtract_family(remainder: Remainder, kind: str, parts: list[Part]) -> None:
    """Subtracts what is known to be positive or zero. The operators F[k] or X[k] are the sums of the parts."""
    state = remainder.state
    allows_lowering = kind == "square" and state.twice_spin == state.twice_ms
    if any(part.power for part in parts) and not allows_lowering:
        raise damaged("it has powers of S- where none may stand")

    if kind not in ("square", "anticommutator"):
        for part, zero in itertools.product(parts, vanishing(kind, remainder.orbitals, state)):
            multiplier = Part(part.word, part.tensor.sum(axis=0, keepdims=True))
            remainder.subtract_product(1, multiplier, zero)
        return

    for first, second in itertools.combinations_with_replacement(parts, 2):
        # The product of two parts in the other order is the adjoint, and has the same real part.
        times = 1 if first is second else 2

        # T is the part of F with three ladders. In F^ F + T T^, the terms without a delta cancel.
        is_reversed = kind == "anticommutator" and len(first.word) == len(second.word) == 3
        remainder.subtract_product(times, first.adjoint(), second, only_contracted=is_reversed)
        if is_reversed:
            remainder.subtract_product(times, second, first.adjoint(), only_contracted=True)


# 3. The files. Nothing below bears on the argument, beyond reading the integrals and the quantum numbers.


def damaged(cause: str) -> Refusal:
    return Refusal(f"This is no whole certificate of V2RDM: {cause}; write it again with solve --certificate.")


class Certificate:
    """An archive of NumPy arrays, of which one family is held at a time."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        sizes = [entry.file_size for entry in archive.infolist()]
        if max(sizes, default=0) > MOST_BYTES_OF_AN_ARRAY or sum(sizes) > MOST_BYTES:
            raise Refusal("The certificate is too large to check; use fewer orbitals.")
        if self.array("format", "U", 0) != "v2rdm-certificate":
            raise damaged("its format has another name")
        if (version := self.integer("version")) != 1:
            raise Refusal(f"The certificate has the version {version}, and this verifier knows 1; take a later one.")

        self.orbitals = self.integer("orbitals")
        twice_spin = self.integer("twice_spin") if "twice_spin.npy" in archive.namelist() else None
        self.state = State(self.integer("electrons"), twice_spin, self.integer("twice_ms"))
        self.claimed = float(self.array("lower_bound", "f", 0))
        self.tolerance = float(self.array("tolerance", "f", 0))
        self.kinds: list[str] = self.array("kinds", "U", 1).tolist()

        electrons, _, twice_ms = self.state
        unpaired = abs(twice_ms) if twice_spin is None else twice_spin
        fits = abs(twice_ms) <= unpaired <= min(electrons, 2 * self.orbitals - electrons)
        if not (fits and electrons % 2 == unpaired % 2 == twice_ms % 2):
            raise damaged("no state has its quantum numbers")
        if not (abs(self.claimed) <= LARGEST and 0 <= self.tolerance <= 0.1):
            raise damaged("its bound or its tolerance is impossible")

        # Any damage is found now, and not after minutes of work.
        operators = sum(len(self.family(number)[2]) for number in range(len(self.kinds)))
        if operators > MOST_OPERATORS:
            raise Refusal("The certificate has too many operators to check; use fewer orbitals.")

    def array(self, name: str, kind: str, dimensions: int) -> NDArray[Any]:
        try:
            with self.archive.open(f"{name}.npy") as stream:
                found: NDArray[Any] = np.load(stream, allow_pickle=False)
                is_expected = found.dtype.kind == kind and found.ndim == dimensions and found.itemsize > 0
        except Exception as problem:  # The readers of zip and npy have many errors, and all mean the same to us.
            raise damaged(f"its array {name} is missing or cannot be read") from problem
        if not is_expected:
            raise damaged(f"its array {name} has another type or shape")
        return found

    def integer(self, name: str) -> int:
        return int(self.array(name, "i", 0))

    def family(self, number: int) -> tuple[NDArray[np.int64], NDArray[np.int64], Array]:
        ladders = self.array(f"ladders_{number}", "i", 2).astype(np.int64)
        powers = self.array(f"lowerings_{number}", "i", 1).astype(np.int64)
        coefficients = self.array(f"coefficients_{number}", "f", 2).astype(np.float64)
        if ladders.shape != (len(powers), 4) or coefficients.shape[1] != len(powers):
            raise damaged(f"the arrays of its family {number} do not match")
        is_ladder = (ladders >= -2 * self.orbitals) & (ladders <= 2 * self.orbitals)
        if not (is_ladder.all() and np.isin(powers, range(4)).all() and (np.abs(coefficients) <= LARGEST).all()):
            raise damaged(f"its family {number} has numbers out of range")
        return ladders, powers, coefficients

    def batches(self, number: int) -> Iterator[list[Part]]:
        """The operators of a family, some at a time. A ladder m + 1 creates spin orbital m, -(m + 1) annihilates it."""
        ladders, powers, coefficients = self.family(number)
        orbitals, spins = np.divmod(np.abs(ladders) - 1, 2)
        signatures = np.column_stack([np.sign(ladders) * (1 + spins), powers])
        distinct = np.unique(signatures, axis=0)
        if len(distinct) > MOST_WORDS:
            raise damaged(f"its family {number} has too many kinds of term")
        numbers_each = sum(self.orbitals ** int(np.count_nonzero(signature[:4])) for signature in distinct)
        if numbers_each > NUMBERS_AT_ONCE:
            raise Refusal("The certificate has operators that are too large to expand; use fewer orbitals.")

        step = NUMBERS_AT_ONCE // max(numbers_each, 1)
        for start in range(0, len(coefficients), step):
            batch = coefficients[start : start + step]
            parts = []
            for signature in distinct:
                terms = np.flatnonzero((signatures == signature).all(axis=1))
                slots = np.flatnonzero(signature[:4])
                word = tuple(Ladder(code > 0, abs(code) - 1) for code in signature[slots].tolist())
                places = orbitals[terms][:, slots] @ self.orbitals ** np.arange(len(word))[::-1]
                flat = np.zeros((len(batch), self.orbitals ** len(word)))
                np.add.at(flat.T, places, batch[:, terms].T)
                tensor = flat.reshape((len(batch),) + (self.orbitals,) * len(word))
                parts.append(Part(word, tensor, int(signature[4])))
            yield parts


def read_fcidump(path: str | os.PathLike[str]) -> tuple[Array, Array, float, int]:
    """h1[p, q], h2[p, q, r, s] = (pq|rs), the constant and NELEC of a plain FCIDUMP, which may be compressed by gzip.

    Plain means real restricted orbitals, chemists' order, and that a line stands for all eight permutations.
    """
    other_dialect = Refusal(f"{path} is no plain FCIDUMP of real restricted orbitals; make one with v2rdm convert.")
    try:
        with open(path, "rb") as file:
            is_compressed = file.peek(2).startswith(b"\x1f\x8b")
            content = (gzip.GzipFile(fileobj=file) if is_compressed else file).read(MOST_BYTES_OF_AN_ARRAY)
        header, body = re.split(r"&END|\$END|/", content.decode("ascii").upper(), maxsplit=1)
        keys = dict(re.findall(r"(\w+)\s*=\s*([^\s,]*)", header))
        n, electrons = int(keys["NORB"]), int(keys["NELEC"])
        lines = [line for line in body.replace("D", "E").splitlines() if line.strip(" ,\t")]
        table = np.loadtxt(lines or ["empty"], ndmin=2, comments=None)
    except OSError as problem:
        raise Refusal(f"{path} cannot be read ({problem.strerror or problem}); name an FCIDUMP.") from problem
    except Exception as problem:  # Whatever else has failed, the text is not as described above.
        raise other_dialect from problem
    if not 0 < n <= MOST_ORBITALS[2] or len(content) == MOST_BYTES_OF_AN_ARRAY:
        raise Refusal(f"{path} is too large to check; use up to {MOST_ORBITALS[2]} orbitals.")
    switches = [keys.get(key, "0") for key in ("UHF", "IUHF", "TREL", "IGENERAL", "COMPLEX")]
    is_off = all(value.lstrip(".").startswith(("0", "F")) for value in switches)
    if not is_off or table.shape[1] != 5 or not np.isin(table[:, 1:], range(n + 1)).all():
        raise other_dialect

    # With 0 as one more index, the constant is at (00|00), and h(p, q) at (pq|00). (p0|00) is an orbital energy.
    values = table[:, 0]
    p, q, r, s = table[:, 1:].astype(int).T
    is_known = ((p > 0) & (q > 0) & ((r > 0) == (s > 0))) | (q + r + s == 0)
    padded = np.zeros((n + 1,) * 4)
    for one, other in itertools.product([(p, q), (q, p)], [(r, s), (s, r)]):
        padded[(*one, *other)] = padded[(*other, *one)] = values
    if not is_known.all() or not np.allclose(padded[p, q, r, s], values, rtol=0, atol=1e-8):
        raise other_dialect
    padded[p, q, r, s] = values
    return padded[1:, 1:, 0, 0], padded[1:, 1:, 1:, 1:], float(padded[0, 0, 0, 0]), electrons


def real_array(name: str, given: ArrayLike, shape: tuple[int, ...]) -> Array:
    array = np.asarray(given)
    if array.shape != shape:
        cause = f"The certificate needs {name} with the shape {shape}, and it has {array.shape}"
        raise Refusal(f"{cause}; give the whole integrals of its own orbitals, which for an active space are those.")
    if array.dtype.kind not in "iuf" or not (np.abs(array) <= LARGEST).all():
        raise Refusal(f"{name} has numbers that are not real and finite; give the integrals of real orbitals.")
    return array.astype(np.float64)


def verify(
    certificate: str | os.PathLike[str], h1: ArrayLike, h2: ArrayLike, ecore: float = 0.0, nelec: int | None = None
) -> Verdict:
    """The bound that a certificate proves for h1[p, q], the full h2[p, q, r, s] = (pq|rs) and a constant, in hartree.

    If ``nelec`` is given, a certificate for another number of electrons is refused. Raises ``Refusal``.
    """
    try:
        archive = zipfile.ZipFile(certificate)
    except OSError as problem:
        raise Refusal(f"{certificate} cannot be read ({problem.strerror}); name a certificate.") from problem
    except Exception as problem:  # As for its arrays.
        raise damaged("it is no zip archive, or is cut short") from problem
    with archive:
        proof = Certificate(archive)
        n, state = proof.orbitals, proof.state
        if nelec not in (None, state.electrons):
            cause = f"The certificate is for {state.electrons} electrons, and the integrals are for {nelec}"
            raise Refusal(f"{cause}; give its own integrals, which for an active space are those of that space.")
        remainder = Remainder(n, state)
        constant = float(real_array("ecore", ecore, ()))
        remainder.add_hamiltonian(real_array("h1", h1, (n, n)), real_array("h2", h2, (n, n, n, n)), constant)
        for number, kind in enumerate(proof.kinds):
            for parts in proof.batches(number):
                subtract_family(remainder, kind, parts)

    bound, strings, rounding = remainder.lower_bound()
    confirmed = bound >= proof.claimed - max(proof.tolerance / 10, 1e-6)
    spin = None if state.twice_spin is None else state.twice_spin / 2
    return Verdict(bound, state.electrons, spin, state.twice_ms / 2, proof.claimed, confirmed, strings, rounding)


def main(words: Sequence[str] | None = None) -> int:
    codes = "Exit codes: 0 if the claim is confirmed, 3 if less is proved, and 2 for a file that cannot be read."
    parser = argparse.ArgumentParser(description="Proves a lower bound to the energy from a certificate.", epilog=codes)
    parser.add_argument("certificate", metavar="FILE.npz", help="from v2rdm solve --certificate")
    parser.add_argument("integrals", metavar="INPUT.fcidump", help="a plain FCIDUMP, as v2rdm convert writes it")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args(words)
    try:
        verdict = verify(arguments.certificate, *read_fcidump(arguments.integrals))
    except Refusal as refusal:
        print(f"error: {refusal}", file=sys.stderr)
        return 2
    except MemoryError:
        print("error: There is not enough memory for this certificate; use a larger machine.", file=sys.stderr)
        return 2

    if arguments.json:
        print(json.dumps(verdict._asdict()))
    else:
        spin = f"S_z = {verdict.ms:g}" if verdict.spin is None else f"spin S = {verdict.spin:g}"
        print(f"Proved: no state of {verdict.electrons} electrons with {spin} is below {verdict.lower_bound!r} Eh.")
        print(f"That allows {verdict.remainder:.1e} for the remainder, and {verdict.rounding:.1e} for rounding.")
        print(f"The file claims {verdict.claimed!r}, which is {'' if verdict.confirmed else 'NOT '}confirmed.")
    return 0 if verdict.confirmed else 3


if __name__ == "__main__":
    sys.exit(main())
