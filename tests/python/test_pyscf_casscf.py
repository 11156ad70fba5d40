"""CASSCF with thresholds that suit the solver, and the refinement after it."""

import pytest

import v2rdm
from v2rdm.pyscf import CASSCF, Solver, refine

pytest.importorskip("pyscf")
from pyscf import gto, mcscf, scf  # noqa: E402


@pytest.fixture(scope="module")
def nitrogen():
    return scf.RHF(gto.M(atom="N 0 0 0; N 0 0 1.6", basis="6-31g", verbose=0)).run()


def test_a_loose_tolerance_converges_to_the_energy_of_a_tight_one(nitrogen):
    tight = CASSCF(nitrogen, 6, 6).run()
    loose = CASSCF(nitrogen, 6, 6, tolerance=1e-3, method="boundary-point").run()

    assert tight.converged and loose.converged
    assert tight.conv_tol == mcscf.CASSCF(nitrogen, 6, 6).conv_tol
    assert loose.e_tot == pytest.approx(tight.e_tot, abs=1e-3)


def test_a_bare_solver_says_that_it_cannot_meet_the_thresholds(nitrogen):
    mc = mcscf.CASSCF(nitrogen, 6, 6).set(max_cycle_macro=25, conv_tol=1e-12)
    mc.fcisolver = Solver(tolerance=1e-3, method="boundary-point")

    with pytest.warns(v2rdm.ConvergenceWarning, match="v2rdm.pyscf.CASSCF"):
        mc.run()


@pytest.mark.parametrize("spin", [0, 2])
def test_the_refinement_of_a_small_space_is_pyscfs_fci(nitrogen, spin):
    mc = CASSCF(nitrogen, 6, 6, spin=spin, tolerance=1e-4).run()
    exact = mcscf.CASCI(nitrogen, 6, mc.nelecas).fix_spin_(ss=spin / 2 * (spin / 2 + 1)).run(mc.mo_coeff)

    refined = refine(mc)

    assert refined.refinement > 1e-3
    assert refined.refined_energy == pytest.approx(exact.e_tot, abs=1e-6)
    assert refine(mc, inner_orbitals=4).inner_orbitals == 4


def test_only_a_finished_calculation_with_our_solver_is_refined(nitrogen):
    with pytest.raises(v2rdm.InputError, match="finished"):
        refine(CASSCF(nitrogen, 2, 2))
    with pytest.raises(v2rdm.InputError, match="has another"):
        refine(mcscf.CASCI(nitrogen, 2, 2).run())
