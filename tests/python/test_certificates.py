"""Certificates, read as the manual says and multiplied out in Fock space; and the verifier, given wrong ones."""

import gzip
import itertools
import json
import shutil
import subprocess
import sys
import zipfile
from functools import reduce
from pathlib import Path

import numpy as np
import pytest
from fock import ground_state, over_spin_orbitals, random_integrals

import v2rdm
import v2rdm.verify
from v2rdm.verify import Refusal, main, read_fcidump, verify

N = 3
H1, H2 = random_integrals(N, seed=33)
SIGN, LOWER, SAME = np.diag([1.0, -1.0]), np.array([[0.0, 1.0], [0.0, 0.0]]), np.eye(2)
A = np.array([reduce(np.kron, [SIGN] * m + [LOWER] + [SAME] * (2 * N - m - 1)) for m in range(2 * N)])
ONE = np.eye(4**N)
NUMBER = sum(a.T @ a for a in A)
S_Z = sum((0.5 - m % 2) * a.T @ a for m, a in enumerate(A))
S_PLUS = sum(A[2 * p].T @ A[2 * p + 1] for p in range(N))
S_SQUARED = S_PLUS.T @ S_PLUS + S_Z @ S_Z + S_Z


def in_fock_space(h1, h2):
    hops = np.einsum("psba,qsbc->pqac", A.reshape(N, 2, *ONE.shape), A.reshape(N, 2, *ONE.shape))
    pairs = np.einsum("pqrs,pqab,rsbc->ac", h2, hops, hops, optimize=True)
    return np.einsum("pq,pqab->ab", h1 - np.einsum("prrq->pq", h2) / 2, hops) + pairs / 2


def states_of(arrays):
    """As columns, those of a certificate's quantum numbers."""
    wrong = [NUMBER - arrays["electrons"] * ONE, S_Z - arrays["twice_ms"] / 2 * ONE]
    if "twice_spin" in arrays:
        wrong.append(S_SQUARED - arrays["twice_spin"] * (arrays["twice_spin"] + 2) / 4 * ONE)
    values, vectors = np.linalg.eigh(sum(matrix @ matrix for matrix in wrong))
    return vectors[:, values < 1e-8]


def lowest(arrays, h1=H1, h2=H2):
    states = states_of(arrays)
    return np.linalg.eigvalsh(states.T @ in_fock_space(h1, h2) @ states)[0]


def sum_of_squares(arrays):
    total = np.zeros_like(ONE)
    for number, kind in enumerate(arrays["kinds"]):
        if kind not in ("square", "anticommutator"):
            continue
        ladders, coefficients = arrays[f"ladders_{number}"], arrays[f"coefficients_{number}"]
        terms = []
        for row, power in zip(ladders, arrays[f"lowerings_{number}"], strict=True):
            factors = [A[code - 1].T if code > 0 else A[-code - 1] for code in row if code]
            terms.append(reduce(np.matmul, [*factors, *[S_PLUS.T] * power], ONE))
        operators = np.tensordot(coefficients, terms, 1)
        total += np.einsum("kba,kbc->ac", operators, operators, optimize=True)
        if kind == "anticommutator":
            triples = np.tensordot(coefficients * (np.count_nonzero(ladders, axis=1) == 3), terms, 1)
            total += np.einsum("kab,kcb->ac", triples, triples, optimize=True)
    return total


def solved(path, **options):
    result = v2rdm.solve(H1, H2, certificate=path, **options)
    assert result.certificate == str(path)
    with np.load(path, allow_pickle=False) as archive:
        return result, dict(archive)


def checked(folder, arrays, h1=H1, h2=H2):
    np.savez(folder / "changed.npz", **arrays)
    return verify(folder / "changed.npz", h1, h2)


@pytest.fixture(scope="module")
def doublet(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("proof") / "doublet.npz", nelec=3, spin=0.5, conditions="DQGT1T2p")[1]


@pytest.mark.parametrize(
    "options",
    [
        {"nelec": 4, "spin": 0},
        {"nelec": 2, "spin": 0, "conditions": "D"},
        {"nelec": 1, "spin": 0.5},
        {"nelec": 3, "spin": 0.5, "conditions": "DQGT1T2p", "method": "boundary-point"},
        {"nelec": 3, "spin": 1.5, "ms": -0.5, "conditions": "DQGT2"},
        {"nelec": 4, "spin": 1, "method": "interior-point"},
        {"nelec": 4, "spin": 1, "spin_conditions": "trace", "conditions": "DQGT2p"},
        {"nelec": 4, "spin": 1, "ms": 0, "spin_conditions": "trace"},
        {"nelec": 4, "spin": "any"},
        {"nelec": 3, "spin": 0.5, "conditions": "3POS"},
        {"nelec": 4, "spin": 1, "conditions": "3POS"},
    ],
    ids=str,
)
def test_the_identity_holds_as_a_matrix_and_the_verifier_finds_it(options, tmp_path):
    result, arrays = solved(tmp_path / "proof.npz", **options)
    states = states_of(arrays)
    difference = states.T @ (in_fock_space(H1, H2) - sum_of_squares(arrays)) @ states
    assert np.abs(difference - result.lower_bound * np.eye(len(difference))).max() < 1e-6
    verdict = verify(tmp_path / "proof.npz", H1, H2, nelec=options["nelec"])
    assert verdict.confirmed and verdict.claimed == result.lower_bound
    assert verdict.lower_bound <= np.linalg.eigvalsh(difference)[0] + 1e-12


@pytest.mark.parametrize("seed", range(12))
def test_altered_dropped_and_random_factors_prove_nothing_false(doublet, seed, tmp_path):
    random = np.random.default_rng(seed)
    arrays = dict(doublet)
    for number in random.choice(len(arrays["kinds"]), size=1 + seed % 3, replace=False):
        old = arrays[f"coefficients_{number}"]
        noise = random.normal(size=old.shape)
        arrays[f"coefficients_{number}"] = [old + 1e-4 * noise, old[:-1], noise, 1.01 * old][seed % 4]
    verdict = checked(tmp_path, arrays)

    # What is left of H, and so also H, lies above the bound in every state.
    states = states_of(arrays)
    rest = states.T @ (in_fock_space(H1, H2) - sum_of_squares(arrays)) @ states
    assert verdict.lower_bound <= np.linalg.eigvalsh(rest)[0] + 1e-12 <= lowest(arrays) + 2e-12


@pytest.mark.parametrize("seed", range(24))
def test_any_operator_is_expanded_truly(doublet, seed, tmp_path):
    """One random operator, with no order among its ladders, in a state of random quantum numbers."""
    random = np.random.default_rng(seed)
    electrons, twice_spin = [(2, 0), (3, 1), (4, 2), (3, 3)][seed % 4]
    kind = "anticommutator" if seed % 3 == 0 else "square"
    ladders = np.zeros((5, 4), int)
    ladders[:, :3] = random.integers(1, 2 * N + 1, size=(5, 3)) * random.permutation([1, -1, -1])
    ladders[0, 1:] = 0
    arrays = {name: doublet[name] for name in ("format", "version", "orbitals", "lower_bound", "tolerance")}
    arrays |= {"electrons": electrons, "twice_spin": twice_spin, "twice_ms": twice_spin, "kinds": np.array([kind])}
    powers = random.integers(0, 3, size=5) * (kind == "square")
    arrays |= {"ladders_0": ladders, "lowerings_0": powers, "coefficients_0": random.normal(size=(2, 5))}
    np.savez(tmp_path / "random.npz", **arrays)
    with zipfile.ZipFile(tmp_path / "random.npz") as archive:
        proof = v2rdm.verify.Certificate(archive)
        remainder = v2rdm.verify.Remainder(N, proof.state)
        for parts in proof.batches(0):
            v2rdm.verify.subtract_family(remainder, kind, parts)

    expanded = np.zeros_like(ONE)
    for word, tensor in remainder.tensors.items():
        for orbitals in map(tuple, np.argwhere(tensor)):
            modes = [2 * p + ladder.spin for p, ladder in zip(orbitals, word, strict=True)]
            factors = [A[m].T if ladder.creates else A[m] for m, ladder in zip(modes, word, strict=True)]
            expanded += tensor[orbitals] * reduce(np.matmul, factors, ONE)
    states = states_of(arrays)
    error = states.T @ (expanded + sum_of_squares(arrays)) @ states
    assert np.abs(error + error.T).max() < 1e-10


def test_other_quantum_numbers_and_integrals_get_true_bounds(doublet, tmp_path):
    for electrons, twice_spin in [(3, 3), (2, 0), (2, 2), (4, 0), (5, 1), (1, 1)]:
        arrays = doublet | {"electrons": electrons, "twice_spin": twice_spin, "twice_ms": twice_spin}
        assert checked(tmp_path, arrays).lower_bound <= lowest(arrays)
    for seed, size in itertools.product(range(3), (1e-5, 1e-2, 1)):
        h1, h2 = (old + size * new for old, new in zip((H1, H2), random_integrals(N, seed), strict=True))
        assert checked(tmp_path, doublet, h1, h2).lower_bound <= lowest(doublet, h1, h2)
    deeper = checked(tmp_path, doublet, H1 - 1e-4 * np.eye(N))
    assert not deeper.confirmed and deeper.lower_bound == pytest.approx(doublet["lower_bound"] - 3e-4, abs=4e-4)


@pytest.mark.parametrize("size", [1e10, 1e15, 1e20, 1e29])
def test_huge_terms_that_cancel_cannot_round_the_hamiltonian_away(doublet, size, tmp_path):
    """Without a bound on the rounding, H would be lost, and the bound be 0."""
    arrays = {name: value for name, value in doublet.items() if not name[-1].isdigit()}
    arrays["kinds"] = np.array(["number"] * 2)
    pairs = [[p, -q, 0, 0] for p in range(1, 2 * N + 1) for q in range(1, 2 * N + 1)] + [[0, 0, 0, 0]]
    for number, sign in enumerate((1, -1)):
        arrays[f"ladders_{number}"] = np.array(pairs)
        arrays[f"lowerings_{number}"] = np.zeros(len(pairs), int)
        arrays[f"coefficients_{number}"] = np.full((1, len(pairs)), sign * size)
    assert checked(tmp_path, arrays, H1, 0 * H2).lower_bound <= lowest(arrays, H1, 0 * H2) < 0


@pytest.mark.parametrize(
    "change",
    [
        {"format": np.array("other")},
        {"version": 2},
        {"orbitals": 10**6},
        {"electrons": 4},
        {"twice_spin": 5},
        {"twice_ms": -1},
        {"lower_bound": np.nan},
        {"tolerance": 1e6},
        {"kinds": np.array(["cube"])},
        {"kinds": np.array([object()])},
        {"kinds": np.array(["square"] * 1000)},
        {"ladders_0": np.zeros((1, 3), int)},
        {"coefficients_0": np.zeros(3)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_an_impossible_file_is_refused(doublet, change, tmp_path):
    with pytest.raises(Refusal):
        checked(tmp_path, doublet | change)


def test_numbers_out_of_range_are_refused(doublet, tmp_path):
    for name, value in [("coefficients", np.inf), ("coefficients", np.nan), ("ladders", 7), ("lowerings", -1)]:
        with pytest.raises(Refusal, match="out of range"):
            checked(tmp_path, doublet | {f"{name}_0": np.full_like(doublet[f"{name}_0"], value)})


@pytest.fixture(scope="module")
def chain(tmp_path_factory, data):
    proof = tmp_path_factory.mktemp("proof") / "chain.npz"
    v2rdm.solve(data / "h4_chain.fcidump", certificate=proof)
    return proof, data / "h4_chain.fcidump"


def test_the_verifier_runs_when_copied_out_alone(chain, tmp_path):
    copy = shutil.copy(v2rdm.verify.__file__, tmp_path)
    hiding = "import runpy, sys; sys.modules['v2rdm'] = None; runpy.run_path(sys.argv.pop(1), run_name='__main__')"
    done = subprocess.run([sys.executable, "-c", hiding, copy, *chain], capture_output=True, text=True, check=True)
    assert "4 electrons with spin S = 0" in done.stdout and "is confirmed" in done.stdout


def test_the_exit_code_tells_the_verdict(chain, tmp_path, capsys):
    proof, integrals = chain
    other = tmp_path / "other"

    def code(*paths):
        return main([*map(str, paths), "--json"])

    other.write_bytes(gzip.compress(integrals.read_bytes().replace(b"e-", b"D-")))
    assert code(proof, other) == 0
    assert json.loads(capsys.readouterr().out)["electrons"] == 4
    h1, h2, ecore, _ = read_fcidump(integrals)
    v2rdm.write_fcidump(other, h1, h2, nelec=4, ecore=ecore - 1e-5)
    assert code(proof, other) == 3
    v2rdm.write_fcidump(other, h1, h2, nelec=2)
    assert code(proof, other) == 2

    text = integrals.read_text()
    for dialect in (text.replace("NORB", "UHF=.TRUE., NORB"), text + "9.0 1 1 1 1\n", text + "1.0 1 0 1 0\n", ""):
        other.write_text(dialect)
        capsys.readouterr()
        assert code(proof, other) == 2
        assert "v2rdm convert" in capsys.readouterr().err

    whole = proof.read_bytes()
    middle = whole.index(b"coefficients_0.npy") + 150
    for damaged in (whole[: len(whole) // 2], whole[:middle] + b"damage" + whole[middle + 6 :], b""):
        other.write_bytes(damaged)
        assert code(other, integrals) == 2
    assert code(tmp_path / "missing", integrals) == code(proof, tmp_path) == code(integrals, proof) == 2


def test_an_oversized_archive_is_refused_before_it_is_read(chain, monkeypatch):
    monkeypatch.setattr(v2rdm.verify, "MOST_BYTES", 1000)
    with pytest.raises(Refusal, match="too large"):
        verify(chain[0], *read_fcidump(chain[1]))


def test_a_file_of_version_1_is_still_confirmed(data):
    verdict = verify(Path(__file__).with_name("certificate-v1.npz"), *read_fcidump(data / "h4_chain.fcidump"))
    assert verdict.confirmed and (verdict.electrons, verdict.spin) == (4, 1)


@pytest.mark.filterwarnings("ignore::v2rdm.ConvergenceWarning")
@pytest.mark.parametrize(
    "name, options",
    [
        ("h2o_631g", {"conditions": "DQGT2p", "tolerance": 1e-3}),
        ("h10_chain", {"conditions": "DQGT2p", "tolerance": 1e-3, "spin": 1, "max_iterations": 330}),
        ("h10_chain", {"max_iterations": 150}),
        ("h6_chain", {"conditions": "DQGT2p", "max_iterations": 2}),
        ("h6_chain", {"cas": (4, 4), "optimize_orbitals": True}),
        ("h4_chain", {"bracket": True, "refine": True}),
    ],
    ids=str,
)
def test_low_rank_blocks_stopped_runs_and_workflows_are_confirmed(data, name, options, tmp_path):
    result = v2rdm.solve(data / f"{name}.fcidump", certificate=tmp_path / "proof.npz", **options)
    verdict = verify(result.certificate, result.h1, result.h2, result.ecore)
    assert verdict.lower_bound > result.lower_bound - 1e-6


def test_a_lattice_in_plane_waves_is_confirmed_over_its_sites(tmp_path):
    result = v2rdm.solve(v2rdm.Hubbard(4, u=4), nelec=3, spin=0.5, certificate=tmp_path / "proof.npz")
    verdict = verify(result.certificate, result.h1, result.h2)
    exact = ground_state(*over_spin_orbitals([result.h1] * 2, [result.h2] * 3), (2, 1))[0]
    assert result.lower_bound - 1e-6 < verdict.lower_bound <= exact


def test_a_resumed_run_proves_its_bound_anew(data, tmp_path):
    options = {"checkpoint": tmp_path / "state.h5", "method": "boundary-point"}
    first = v2rdm.solve(data / "h6_chain.fcidump", **options)
    second = v2rdm.solve(data / "h6_chain.fcidump", certificate=tmp_path / "proof.npz", **options)
    assert verify(second.certificate, second.h1, second.h2, second.ecore).lower_bound > first.lower_bound - 2e-6
