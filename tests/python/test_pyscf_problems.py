"""v2rdm.pyscf.Solver against PySCF's own solver, in spaces where DQG is exact or nearly so."""

import copy
import io
import pickle
import re
import warnings

import numpy as np
import pytest

import v2rdm
from v2rdm.pyscf import Solver

pytest.importorskip("pyscf")
from pyscf import fci, gto, mcpdft, mcscf, scf, solvent  # noqa: E402

WATER = "O 0 0 0; H 0 0.76 0.59; H 0 -0.76 0.59"
METHYLENE = "C 0 0 0; H 0 0.99 0.6; H 0 -0.99 0.6"
LITHIUM_HYDRIDE = "Li 0 0 0; H 0 0 1.6"


def hartree_fock(atom, basis="6-31g", **keywords):
    return scf.RHF(gto.M(atom=atom, basis=basis, verbose=0, **keywords)).run()


def run(mc, solver, orbitals=None):
    """Returns the text of v2rdm's warnings."""
    mc.fcisolver = solver
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        mc.kernel(orbitals)
    return " ".join(str(warning.message) for warning in caught if warning.category is v2rdm.InputWarning)


def test_mcpdft_of_a_degenerate_level_is_that_of_one_state_or_warns():
    """Singlet O2 is a Delta state. An even mixture of its two components has the same CASCI energy."""
    oxygen = hartree_fock("O 0 0 0; O 0 0 1.21", spin=2)
    exact, mc = (mcpdft.CASCI(oxygen, "tPBE", 2, (1, 1), grids_level=2) for _ in range(2))
    exact.fix_spin_(ss=0).run()

    said = run(mc, Solver(spin=0))

    assert re.search("degenera|mixture", said) or mc.e_tot == pytest.approx(exact.e_tot, abs=1e-3)
    assert run(mcpdft.CASCI(oxygen, "tPBE", 2, (2, 0), grids_level=2), Solver()) == "", "the triplet is not degenerate"


def test_casscf_of_a_pi_radical_relaxes_to_one_state_or_warns():
    """The orbitals of the anion leave the two components of OH exactly degenerate."""
    radical = hartree_fock("O 0 0 0; H 0 0 0.97", spin=1)
    orbitals = hartree_fock("O 0 0 0; H 0 0 0.97", charge=-1).mo_coeff
    exact, mc = mcscf.CASSCF(radical, 3, 5).run(orbitals), mcscf.CASSCF(radical, 3, 5)

    said = run(mc, Solver(), orbitals)

    assert re.search("degenera|mixture", said) or mc.e_tot == pytest.approx(exact.e_tot, abs=2e-5)


@pytest.mark.parametrize(("atom", "scf_spin", "spin"), [(WATER, 0, 2), (METHYLENE, 2, 0)], ids=["up", "down"])
def test_spin_overrides_the_split_of_the_electrons(atom, scf_spin, spin):
    reference = hartree_fock(atom, spin=scf_spin)
    exact, mc = mcscf.CASCI(reference, 2, 2), mcscf.CASCI(reference, 2, 2)
    exact.fcisolver.spin = spin
    exact.fix_spin_(ss=spin / 2 * (spin / 2 + 1)).run()

    run(mc, Solver(spin=spin))

    assert mc.e_tot == pytest.approx(exact.e_tot, abs=1e-5)
    assert np.array(mc.make_rdm1s()) == pytest.approx(np.array(exact.make_rdm1s()), abs=1e-3)


@pytest.mark.parametrize("clone", [copy.deepcopy, lambda mc: pickle.loads(pickle.dumps(mc))], ids=["copy", "pickle"])
def test_a_calculation_can_be_copied_and_pickled(clone):
    reference = hartree_fock(LITHIUM_HYDRIDE)
    exact, mc = mcscf.CASCI(reference, 2, 2).run(), mcscf.CASCI(reference, 2, 2)
    run(mc, Solver(tolerance=1e-7))

    twin = clone(mc)

    assert twin.fcisolver.tolerance == 1e-7
    assert twin.run().e_tot == pytest.approx(exact.e_tot, abs=1e-5)


def test_mcpdft_from_a_finished_casscf_works_or_says_what_to_do():
    """PySCF takes over the orbitals and ci, but not the solver."""
    reference = hartree_fock(LITHIUM_HYDRIDE)
    exact = mcpdft.CASSCF(reference, "tPBE", 2, 2, grids_level=2).run()
    mc = mcscf.CASSCF(reference, 2, 2)
    run(mc, Solver())

    try:
        energy = mcpdft.CASSCF(mc, "tPBE", 2, 2, grids_level=2).run().e_tot
    except (v2rdm.InputError, NotImplementedError) as refusal:
        assert re.search("fcisolver|Solver", str(refusal))
    else:
        assert energy == pytest.approx(exact.e_tot, abs=1e-4)


def test_natorb_keeps_the_state_when_an_active_orbital_is_empty():
    """PySCF mixes an empty natural orbital with the virtual ones, which must not change the density."""
    triplet = hartree_fock(LITHIUM_HYDRIDE, spin=2)
    exact, mc = (mcscf.CASSCF(triplet, 5, 2).set(natorb=True) for _ in range(2))
    exact.run()

    run(mc, Solver())

    assert mc.make_rdm1() == pytest.approx(exact.make_rdm1(), abs=1e-3)
    assert mc.fcisolver.result.lower_bound == pytest.approx(exact.e_tot, abs=1e-4)


def test_the_lowest_state_is_not_said_to_be_of_another_irrep_when_it_is_not():
    carbon = hartree_fock("C 0 0 0; C 0 0 1.6", symmetry="D2h")

    def lowest_singlet(irrep):
        exact = mcscf.CASCI(carbon, 6, 4)
        exact.fcisolver = fci.direct_spin0_symm.FCI(carbon.mol).set(wfnsym=irrep)
        return exact.fix_spin_(ss=0, shift=0.5).run().e_tot

    assert min(["Ag", "B1g", "B2g", "B3g", "Au", "B1u", "B2u", "B3u"], key=lowest_singlet) == "Ag"
    solver = Solver(spin=0, conditions="DQG+D3", tolerance=1e-3)
    solver.wfnsym = "Ag"
    assert "is of another irrep" not in run(mcscf.CASCI(carbon, 6, 4), solver)


def test_what_needs_determinants_is_refused_with_the_reason():
    mc = mcscf.CASCI(hartree_fock(WATER), 4, 4)
    run(mc, Solver())
    other = mcscf.CASCI(hartree_fock(WATER, "sto-3g"), 4, 4)
    run(other, Solver())

    with pytest.raises(Exception, match="RDM|determinant|wavefunction"):
        mc.fcisolver.large_ci(mc.ci, 4, (2, 2))
    with pytest.raises(Exception, match="RDM|determinant|wavefunction"):
        mc.fcisolver.trans_rdm1(other.ci, mc.ci, 4, (2, 2))

    # This looks for large_ci, and must go on working.
    mc.set(verbose=4, stdout=io.StringIO()).analyze()


def test_casci_works_in_a_solvent():
    reference = hartree_fock(LITHIUM_HYDRIDE, "sto-3g")
    exact, mc = (solvent.ddCOSMO(mcscf.CASCI(reference, 2, 2)) for _ in range(2))

    run(mc, Solver())

    assert mc.e_tot == pytest.approx(exact.run().e_tot, abs=1e-5)


def test_a_mixture_of_spins_has_a_result():
    """That of the last solve, as documented, or one for each state."""
    mc = mcscf.CASSCF(hartree_fock(METHYLENE, spin=2), 2, 2)
    mcscf.state_average_mix_(mc, [Solver(spin=0), Solver(spin=2)], [0.5, 0.5]).run()

    found = mc.fcisolver.result

    assert found is not None
    for result in found if isinstance(found, list | tuple) else [found]:
        assert min(abs(result.energy - energy) for energy in mc.e_states) < 1e-5


def test_one_state_of_a_delta_level_has_the_exact_on_top_energy():
    oxygen = hartree_fock("O 0 0 0; O 0 0 1.21", spin=2)
    exact, mc = (mcpdft.CASCI(oxygen, "tPBE", 2, (1, 1), grids_level=2) for _ in range(2))

    assert run(mc, Solver(spin=0)) == ""
    assert mc.e_tot == pytest.approx(exact.fix_spin_(ss=0).run().e_tot, abs=1e-3)


def test_a_level_of_a_point_group_gives_one_state_or_a_warning():
    def ring(atoms, radius, charge):
        """With the orbitals of a closed shell, which keep the symmetry."""
        places = [(radius * np.cos(angle), radius * np.sin(angle), 0) for angle in 2 * np.pi * np.arange(atoms) / atoms]
        return hartree_fock([("H", place) for place in places], "sto-3g", charge=charge)

    def with_charge(closed_shell, charge):
        radical = closed_shell.copy()
        radical.mol = closed_shell.mol.copy().set(charge=charge, spin=1).build()
        return radical

    three = mcscf.CASCI(with_charge(ring(3, 0.6, charge=1), 0), 3, (2, 1))
    assert run(three, Solver()) == ""
    assert three.fcisolver.result.natural_occupations[1] > 0.95
    assert "mixture" in run(mcscf.CASCI(with_charge(ring(6, 1.2, charge=0), 1), 6, (3, 2)), Solver(spin=1))
    assert run(mcscf.CASCI(ring(6, 1.2, charge=0), 6, 6), Solver()) == ""


def test_our_own_casscf_of_a_pi_radical_is_that_of_one_state():
    radical = hartree_fock("O 0 0 0; H 0 0 0.97", spin=1)
    orbitals = hartree_fock("O 0 0 0; H 0 0 0.97", charge=-1).mo_coeff
    h1, h2 = orbitals.T @ radical.get_hcore() @ orbitals, radical.mol.ao2mo(orbitals)

    ours = v2rdm.solve(h1, h2, nelec=9, ecore=radical.energy_nuc(), frozen=2, active=3, optimize_orbitals=True)

    assert ours.energy == pytest.approx(mcscf.CASSCF(radical, 3, 5).run(orbitals).e_tot, abs=2e-5)


def test_natorb_of_a_mixture_of_spins():
    def averaged(solvers):
        mc = mcscf.CASSCF(hartree_fock(METHYLENE, spin=2), 2, 2).set(natorb=True)
        return mcscf.state_average_mix_(mc, solvers, [0.3, 0.7]).run()

    singlet, triplet = fci.direct_spin0.FCI().set(spin=0), fci.direct_spin1.FCI().set(spin=2)
    mc = averaged([Solver(spin=0), Solver(spin=2)])

    assert mc.make_rdm1() == pytest.approx(averaged([singlet, triplet]).make_rdm1(), abs=1e-3)
    assert [result.spin for result in mc.fcisolver.result] == [0, 1]


@pytest.mark.parametrize("method", ["kernel", "compute_pdft_energy_"])
def test_mcpdft_from_a_finished_casci_says_what_to_do(method):
    mc = mcscf.CASCI(hartree_fock(LITHIUM_HYDRIDE), 4, 2)
    run(mc, Solver())

    with pytest.raises(v2rdm.InputError, match="set mc.fcisolver = Solver"):
        getattr(mcpdft.CASCI(mc, "tPBE", 4, 2, grids_level=1), method)()


def test_a_copy_of_ci_still_serves_numpy_and_the_solver():
    mc = mcscf.CASCI(hartree_fock(LITHIUM_HYDRIDE), 4, 2)
    run(mc, Solver())
    twin = copy.deepcopy(mc.ci)

    assert np.array_equal(twin, mc.ci) and np.dot(twin.ravel(), mc.ci.ravel()) == pytest.approx(np.sum(twin**2))
    assert np.trace(mc.fcisolver.make_rdm1(twin, 4, 2)) == pytest.approx(2)


@pytest.mark.parametrize("side", [1.0, 2.0])
def test_a_strongly_correlated_level_of_a_point_group_gives_one_state_or_a_warning(side):
    """Equilateral H3. In a mixture its two e orbitals would have the same occupation."""
    corners = [("H", (side / 3**0.5 * np.cos(a), side / 3**0.5 * np.sin(a), 0)) for a in 2 * np.pi * np.arange(3) / 3]
    mol = gto.M(atom=corners, basis="cc-pvdz", spin=1, verbose=0)
    mf = scf.hf.RHF(mol)
    mf.get_occ = lambda *_: np.array([2, 0.5, 0.5] + [0] * (mol.nao - 3))
    active = mf.run(conv_tol=1e-12).mo_coeff[:, :3]
    integrals = (active.T @ mf.get_hcore() @ active, mol.ao2mo(active))

    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = v2rdm.solve(*integrals, nelec=3, conditions="DQGT2p")

    is_one_state = np.allclose(found.natural_occupations, v2rdm.fci(*integrals, nelec=3).natural_occupations, atol=0.02)
    assert is_one_state != any("mixture" in str(warning.message) for warning in said)
