import importlib.metadata
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from fock import ground_state, over_spin_orbitals, random_integrals

import v2rdm

H4_DQG = -2.000592514
H4_FCI = -1.996150325


def near(value, tolerance=1e-7):
    return pytest.approx(value, abs=tolerance)


def tool(*words):
    return subprocess.run([sys.executable, "-m", "v2rdm", *map(str, words)], capture_output=True, text=True)


def test_arrays_and_a_file_give_the_reference(h4, data):
    for result in (v2rdm.solve(**h4), v2rdm.solve(data / "h4_chain.fcidump")):
        assert result.converged
        assert result.energy == near(H4_DQG, 1e-6)
        assert result.energy - 1e-6 <= result.lower_bound <= H4_DQG + 1e-8
        two_body = np.einsum("pqrs,pqrs", h4["h2"], result.dm2) / 2
        assert h4["ecore"] + np.einsum("pq,qp", h4["h1"], result.dm1) + two_body == near(result.energy, 1e-10)


def test_every_packing_and_layout_is_the_same_problem(h4):
    full = h4["h2"]
    lower = np.tril_indices(4)
    four_fold = full[lower][:, lower[0], lower[1]]
    strided = np.repeat(full, 2, axis=3)[..., ::2]
    forms = [four_fold, four_fold[np.tril_indices(10)], full.reshape(16, 16), full.ravel(), full.tolist(), strided]
    for h2 in [*forms, np.asfortranarray(full), full.astype(">f8"), full.astype(complex)]:
        assert v2rdm.fci(**h4 | {"h2": h2}).energy == near(H4_FCI)
    assert v2rdm.fci(**h4 | {"h2": full.transpose(0, 2, 1, 3)}, physicist_order=True).energy == near(H4_FCI)
    assert v2rdm.fci(**h4 | {"nelec": np.int32(4), "ecore": np.float32(0)}).energy == near(H4_FCI - h4["ecore"])


@pytest.mark.parametrize("imaginary", [0, 1])
@pytest.mark.parametrize("nelec", [(2, 1), (1, 2)])
def test_unrestricted_rdms_are_those_of_brute_force(nelec, imaginary):
    (alpha, same_alpha), (beta, same_beta) = (random_integrals(3, seed, imaginary) for seed in (1, 2))
    h1s, h2s = (alpha, beta), (same_alpha, 0.1 * np.multiply.outer(alpha, beta), same_beta)
    energy, dm1, dm2 = ground_state(*over_spin_orbitals(h1s, h2s), nelec)
    result = v2rdm.fci(h1s, h2s, nelec=nelec)
    assert result.energy == near(energy)
    assert result.dm1s[1] == near(dm1[1::2, 1::2])
    assert result.dm2s[1] == near(dm2[::2, ::2, 1::2, 1::2])
    assert v2rdm.solve(h1s, h2s, nelec=nelec).lower_bound <= energy
    with pytest.raises(v2rdm.InputError, match="both spins share"):
        _ = result.dm1


def test_complex_spinors_are_those_of_brute_force():
    h1, h2 = random_integrals(5, seed=3, imaginary=1)
    energy, dm1, dm2 = ground_state(h1, h2, 2)
    result = v2rdm.solve(np.asfortranarray(h1), h2, nelec=2, orbitals="spinors", tolerance=1e-8)
    assert result.energy == near(energy)
    assert result.rdm(1) == near(dm1, 1e-4)
    assert result.rdm(2) == near(dm2, 1e-4)


def test_the_projection_sets_the_default_spin(h4):
    for options in ({"ms": -1}, {"nelec": (1, 3)}):
        result = v2rdm.solve(**h4 | options)
        assert (result.spin, np.trace(result.dm1s[0])) == (1, near(1))


def test_the_package_and_its_engine_have_one_version():
    assert v2rdm.__version__ == importlib.metadata.version("v2rdm") == tool("--version").stdout.split("+")[0].strip()


def test_models():
    assert v2rdm.solve(v2rdm.Hubbard(2, u=4)).energy == near(2 - 8**0.5, 1e-6)
    assert v2rdm.fci(v2rdm.Hubbard((2, 2), u=0, t=2), nelec=2).energy == near(-8)
    assert v2rdm.fci(v2rdm.Hubbard(2, u=4), field=(0, 2, 0)).energy == near(-2)
    assert v2rdm.fci(v2rdm.AtomicShell("p", (1, 1), zeta=0.2), nelec=1, j=1.5).energy == near(0.1)


def test_the_cumulant_and_its_blocks(h4):
    result = v2rdm.fci(**h4, spin=1, ms=0, rdm_order=3)
    gamma = result.rdm(1).T
    product = np.einsum("pq,rs->pqrs", gamma, gamma) - np.einsum("ps,rq->pqrs", gamma, gamma)
    assert result.cumulant(2) == near(result.rdm(2) - product, 1e-12)
    assert np.einsum("pqrstt->pqrs", result.rdm(3, spin_summed=True)) == near(2 * result.dm2, 1e-10)

    components = result.components(2)
    assert sorted((part.rank, part.projection) for part in components) == [(0, 0), (1, -1), (1, 0), (1, 1)]
    assert sum(np.trace(result.block(part)) for part in components) == near(4 * 3)
    squares = [np.sum(result.block(a, b, part="cumulant") ** 2) for a in components for b in components]
    assert sum(squares) == near(np.sum(result.cumulant(2) ** 2))
    with pytest.raises(v2rdm.InputError, match="rdm_order"):
        result.rdm(4)


def test_a_bracket_holds_the_exact_energy(h4):
    result = v2rdm.bracket(**h4, conditions="DQG")
    assert result.lower_bound < H4_FCI <= result.upper_bound + 1e-9
    assert (result.upper_bound, result.upper_bound_method) == (near(H4_FCI), "fci")


def test_casscf_and_active_spaces(data):
    result = v2rdm.solve(data / "n2_ccpvdz_all.fcidump.gz", cas=(6, 6), optimize_orbitals=True)
    assert result.energy == near(-109.0946535, 2e-6)
    assert result.frozen_orbitals == [0, 1, 2, 3]
    assert result.orbital_rotation @ result.orbital_rotation.T == near(np.eye(28))
    with pytest.warns(v2rdm.InputWarning, match="frozen"):
        v2rdm.fci(data / "dialects/water_by_irrep.fcidump", frozen=4, active=[4, 5])


def test_a_warm_start_begins_near_the_solution():
    first = v2rdm.solve(v2rdm.Hubbard(6, u=4, periodic=False))
    nearby = v2rdm.Hubbard(6, u=4.01, periodic=False)
    with pytest.warns(v2rdm.ConvergenceWarning):
        warm, cold = (v2rdm.solve(nearby, start_from=start, max_iterations=1) for start in (first, None))
    assert abs(warm.energy - first.energy) < 0.02 < abs(cold.energy - first.energy)


def test_a_stopped_run_warns_and_resumes_from_its_checkpoint(data, tmp_path):
    half = v2rdm.solve(data / "h6_chain.fcidump", method="boundary-point").iterations // 2
    options = {"checkpoint": tmp_path / "state.h5", "method": "boundary-point"}
    with pytest.warns(v2rdm.ConvergenceWarning, match="iteration-limit"):
        stopped = v2rdm.solve(data / "h6_chain.fcidump", max_iterations=half, **options)
    steps = []
    resumed = v2rdm.solve(data / "h6_chain.fcidump", progress=steps.append, **options)
    assert not stopped.converged and resumed.converged
    assert steps[0].iteration > half / 3
    assert stopped.lower_bound <= resumed.energy


def test_results_pass_through_files_pickles_and_the_tool(h4, data, tmp_path, monkeypatch):
    result = v2rdm.solve(**h4, spin=1, field=(0, 0.1, 0))
    monkeypatch.chdir(tmp_path)
    result.save("ours.h5")
    for copy in (v2rdm.load("ours.h5"), pickle.loads(pickle.dumps(result))):
        assert (copy.energy, copy.lower_bound, copy.spin, copy.converged) == (
            result.energy,
            result.lower_bound,
            1,
            True,
        )
        assert copy.cumulant() == near(result.cumulant(), 1e-12)
        assert copy.natural_occupations == near(result.natural_occupations)
    assert json.loads(tool("analyze", "ours.h5", "--json").stdout)["energy"] == near(result.energy, 1e-10)

    assert tool("fci", data / "h4_chain.fcidump", "--save", "tool.h5").returncode == 0
    assert v2rdm.load("tool.h5").analyze()["energy"] == near(H4_FCI)
    v2rdm.write_fcidump("h4.fcidump", **h4)
    assert v2rdm.fci("h4.fcidump").energy == near(H4_FCI)
    assert isinstance(v2rdm.write_sdpa("h4.dat-s", **h4), float) and (tmp_path / "h4.dat-s").stat().st_size > 0
    assert v2rdm.estimate(**h4, conditions="PQGT1").conditions == "DQGT1"


def test_a_result_pickled_by_a_release_opens():
    result = pickle.loads(Path(__file__).with_name("result-v1.pickle").read_bytes())
    assert (result.energy, result.spin, result.converged) == (-1.9255585011385732, 1, True)
    assert result.analyze()["energy"] == near(result.energy, 1e-10)
    assert np.trace(result.dm1s[0]) == near(3)
    todays = v2rdm.solve(v2rdm.Hubbard(2, u=4))
    assert [name for name in dir(todays) if not hasattr(result, name)] == []


def test_a_pickled_lattice_still_forms_its_rdms():
    result = pickle.loads(Path(__file__).with_name("result-v1-lattice.pickle").read_bytes())
    assert (result.energy, result.double_occupancy) == (-6.376757809335003, 0.037527950519430704)
    assert np.sum(result.h1 * result.dm1) + np.sum(result.h2 * result.dm2) / 2 == near(result.energy, 1e-9)


def test_a_pickled_result_with_ac0_opens():
    result = pickle.loads(Path(__file__).with_name("result-v1-ac0.pickle").read_bytes())
    assert (result.energy, result.correlated_energy) == (-75.9998587875496, -76.1153838369273)
    assert result.analyze()["energy"] == near(result.energy, 1e-10)


def test_the_trimmed_engine_reads_and_guards_other_files(data):
    formats = data.parent / "tests" / "V2RDM.Tests" / "Formats"
    assert v2rdm.load(formats / "result-v1.h5").converged
    assert v2rdm.load(formats / "h5py" / "complex64.h5").dm1 == near(2)
    for name in ("soft-link", "external-link-among-many"):
        with pytest.raises(v2rdm.InputError, match="soft or external link"):
            v2rdm.load(formats / "h5py" / f"{name}.h5")


def test_the_trimmed_tool_has_all_but_the_audit(tmp_path):
    grid = ["solve", "--hubbard", 4, "--u", "2,4", "--fci", "--csv", tmp_path / "t.csv", "--resume"]
    assert "per site" in tool(*grid, "--plot", tmp_path / "p.svg", "--save", tmp_path / "r.h5").stdout
    assert "<svg" in (tmp_path / "p.svg").read_text()
    assert tool(*grid, "--json").stdout == tool(*grid, "--json").stdout != ""
    assert "Examples" in tool("solve", "--help").stdout
    refusal = tool("analyze", tmp_path / "r.1.h5", "--audit")
    assert (refusal.returncode, "V2RDM.Tool" in refusal.stderr) == (2, True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda h: {"h1": h["h1"][:3]}, "square"),
        (lambda h: {"h1": 1.0}, "square"),
        (lambda h: {"h1": np.zeros((0, 0))}, "square"),
        (lambda h: {"h1": [[1], [1, 2]]}, "no regular array"),
        (lambda h: {"h1": np.triu(np.ones((4, 4)))}, "not Hermitian"),
        (lambda h: {"h1": (h["h1"], h["h1"])}, "three parts"),
        (lambda h: {"h2": None}, "h2 is missing"),
        (lambda h: {"h2": h["h2"][:3]}, "does not fit the 4 orbitals"),
        (lambda h: {"h2": h["h2"] * np.nan}, "NaN"),
        (lambda h: {"h2": h["h2"].transpose(0, 2, 1, 3)}, "physicist_order"),
        (lambda h: {"h2": np.multiply.outer(h["h1"], np.eye(4))}, r"\(rs\|pq\)"),
        (lambda h: {"ecore": float("nan")}, "finite"),
        (lambda h: {"nelec": None}, "number of electrons"),
        (lambda h: {"nelec": 4.5}, "whole number"),
        (lambda h: {"nelec": 9}, "do not fit"),
        (lambda h: {"nelec": (5, 0)}, "impossible"),
        (lambda h: {"spin": 0.3}, "one half"),
        (lambda h: {"conditions": "DQX"}, "Unknown conditions"),
        (lambda h: {"tolerence": 1e-3}, "did you mean tolerance"),
        (lambda h: {"rdm_order": 3}, "D3"),
    ],
)
def test_bad_input_is_named(h4, change, cause):
    with pytest.raises(v2rdm.InputError, match=cause):
        v2rdm.solve(**h4 | change(h4))


def test_a_correlated_energy_survives_a_file(data, tmp_path):
    result = v2rdm.fci(data / "h2o_631g.fcidump", frozen=3, active=2, correlation="ac0")
    result.save(tmp_path / "kept.h5")
    assert v2rdm.load(tmp_path / "kept.h5").correlation_energy == near(-0.128851823)  # MP2
    assert v2rdm.fci(data / "h4_chain.fcidump").correlated_energy is None


def test_a_refused_correlation_leaves_the_result(data):
    with pytest.warns(v2rdm.InputWarning) as caught:
        result = v2rdm.solve(data / "h2o_sto3g.fcidump", frozen=[0, 1, 2, 5], active=[3, 4], correlation="ac0")
    assert "negative" in str(caught[-1].message)
    assert (result.converged, result.correlation_energy) == (True, None)


def test_the_entropies_of_a_free_dimer_are_the_largest():
    assert v2rdm.fci(v2rdm.Hubbard(2, u=0)).orbital_entropies == near(np.log([4, 4]))


def test_roots_have_their_own_rdms_and_survive_a_file(data, tmp_path):
    roots = v2rdm.fci(data / "n2_cas108.fcidump", irrep="Au", point_group="D2h", roots=3)
    assert [root.energy for root in roots] == pytest.approx([-108.57286636, -108.5641256, -108.11146327], abs=1e-7)
    for root in roots:
        from_rdms = root.ecore + np.einsum("pq,qp", root.h1, root.dm1) + np.einsum("pqrs,pqrs", root.h2, root.dm2) / 2
        assert from_rdms == pytest.approx(root.energy, abs=1e-8)
    roots[2].save(tmp_path / "root.h5")
    loaded = v2rdm.load(tmp_path / "root.h5")
    assert (loaded.root, loaded.irrep, loaded.irrep_name, loaded.irrep_loose) == (2, 8, "Au", False)


def test_arrays_take_labels(data):
    from_file = v2rdm.fci(data / "h2o_sto3g.fcidump", irrep=2)
    arrays = {"nelec": 10, "spin": 0, "ecore": from_file.ecore, "irrep": 2}
    result = v2rdm.solve(from_file.h1, from_file.h2, orbsym=[1, 1, 3, 1, 2, 1, 3], tolerance=1e-4, **arrays)
    assert 0 <= from_file.energy - result.lower_bound < 0.01
    with pytest.raises(v2rdm.InputError, match="break the symmetry"):
        v2rdm.solve(from_file.h1, from_file.h2, orbsym=[1, 2, 3, 1, 2, 1, 3], **arrays)
    with pytest.raises(v2rdm.InputError, match="no valid ORBSYM"):
        v2rdm.solve(from_file.h1, from_file.h2, **arrays)
