"""Lattices: their further terms, and what is read off their RDMs."""

import pickle

import numpy as np
import pytest

import v2rdm

LADDER = v2rdm.Hubbard((4, 2), u=4, t2=-0.25, v=0.5, boundary=("antiperiodic", "open"))


def test_the_observables_are_those_of_the_rdms_over_the_sites(tmp_path):
    result = pickle.loads(pickle.dumps(v2rdm.solve(LADDER, nelec=6, spin=0)))
    dm1, dm2 = result.dm1, result.dm2
    places = np.indices((4, 2)).reshape(2, -1).T
    plain = np.exp(2j * np.pi * (places / (4, 2)) @ places.T) / 8**0.5
    shifted = plain * np.exp(1j * np.pi * places[:, 0] / 4)
    charges = np.einsum("iijj->ij", dm2) + np.diag(np.diag(dm1)) - np.outer(np.diag(dm1), np.diag(dm1))

    def transformed(waves, matrix):
        return pytest.approx(np.einsum("ki,ij,kj->k", waves, matrix, waves.conj()).real.reshape(4, 2), abs=1e-9)

    assert np.sum(result.h1 * dm1) + np.sum(result.h2 * dm2) / 2 == pytest.approx(result.energy, abs=1e-9)
    assert result.momentum_distribution == transformed(shifted, dm1)
    assert result.charge_structure_factor == transformed(plain, charges)
    assert result.spin_structure_factor == transformed(plain, np.array(result.analyze()["spin_correlations"]))
    assert result.double_occupancy == pytest.approx(np.einsum("iiii", dm2) / 16)
    result.save(tmp_path / "ladder.h5")
    assert np.array_equal(v2rdm.load(tmp_path / "ladder.h5").spin_structure_factor, result.spin_structure_factor)


@pytest.mark.filterwarnings("ignore::v2rdm.ConvergenceWarning")
def test_a_large_lattice_has_its_observables_but_refuses_its_rdms():
    result = v2rdm.solve(v2rdm.Hubbard((12, 12), u=4), nelec=116, spin=0, max_iterations=2)
    assert result.momentum_distribution.sum() == pytest.approx(116)
    assert result.lower_bound_per_site == pytest.approx(result.lower_bound / 144)
    with pytest.raises(v2rdm.InputError, match="2-RDM of 144"):
        _ = result.dm2


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"boundary": ("open",) * 3}, "3 boundaries"),
        ({"boundary": "twisted"}, "boundary cannot be"),
        ({"boundary": "periodic", "periodic": False}, "conflicts"),
    ],
)
def test_wrong_boundaries_are_refused(keywords, words):
    with pytest.raises(v2rdm.InputError, match=words):
        v2rdm.solve(v2rdm.Hubbard((3, 3), u=4, **keywords))


def test_a_lattice_whose_spin_is_not_given_says_that_another_may_lie_lower():
    ring = v2rdm.Hubbard(6, u=4)
    with pytest.warns(v2rdm.InputWarning, match="a triplet may lie lower. Choose with spin"):
        singlet = v2rdm.solve(ring, nelec=4, conditions="DQGT2p", tolerance=1e-3)
    assert v2rdm.fci(ring, nelec=4, spin=1).energy < singlet.lower_bound
    assert v2rdm.fci(ring).spin == 0, "at half filling a theorem spares the warning"


def test_a_second_hopping_that_cancels_gets_a_warning():
    with pytest.warns(v2rdm.InputWarning, match="t2 cancels"):
        v2rdm.fci(v2rdm.Hubbard(4, u=4, t2=0.3, boundary="antiperiodic"), spin=0)
