"""Against the real PySCF. The references were taken with an independent adapter, at the tolerance 1e-8."""

import numpy as np
import pytest

import v2rdm
from v2rdm.pyscf import Solver

pytest.importorskip("pyscf", reason="PySCF is not installed")
from pyscf import gto, lib, mcscf, mrpt, scf  # noqa: E402

N2_CASCI = -109.0247166
N2_CASSCF = -109.0946535


def near(value, tolerance=2e-6):
    return pytest.approx(value, abs=tolerance)


def nitrogen(distance=1.1, **settings):
    return gto.M(atom=f"N 0 0 0; N 0 0 {distance}", basis="cc-pvdz", verbose=0, **settings)


def ours(calculation, **options):
    calculation.fcisolver = Solver(**options)
    return calculation


@pytest.fixture(scope="module")
def n2():
    return scf.RHF(nitrogen()).run(conv_tol=1e-11)


@pytest.fixture(scope="module")
def ch2():
    return scf.ROHF(gto.M(atom="C 0 0 0; H 0 0.99 0.6; H 0 -0.99 0.6", basis="6-31g", spin=2, verbose=0)).run()


def test_casci_with_natural_orbitals_and_its_gradient(n2):
    mc = ours(mcscf.CASCI(n2, 6, 6)).run(natorb=True)
    assert mc.converged and mc.e_tot == near(N2_CASCI)
    dm1 = mc.fcisolver.make_rdm1(mc.ci, 6, 6)
    assert dm1 == near(np.diag(np.diag(dm1)), 1e-4)
    mc.analyze()
    assert ours(mcscf.CASCI(n2, 6, 6), tolerance=1e-8).run().nuc_grad_method().kernel()[1, 2] == near(-0.0315331, 1e-5)


def test_casscf_with_its_gradient_and_chkfile(n2, tmp_path):
    mc = ours(mcscf.CASSCF(n2, 6, 6), tolerance=1e-8)
    mc.run(conv_tol=1e-10, conv_tol_grad=1e-5, chkfile=str(tmp_path / "chk"), chk_ci=True)
    assert mc.converged and mc.e_tot == near(N2_CASSCF, 2e-7)
    assert mc.nuc_grad_method().kernel()[1, 2] == near(-0.051562)
    kept = lib.chkfile.load(mc.chkfile, "mcscf/ci")
    assert np.trace(mc.fcisolver.make_rdm1(kept, 6, 6)) == near(6)


@pytest.mark.parametrize("symmetry", ["d2h", True])
def test_casscf_with_symmetry(symmetry):
    mf = scf.RHF(nitrogen(symmetry=symmetry)).run()
    assert ours(mcscf.CASSCF(mf, 6, 6)).run(natorb=True).e_tot == near(N2_CASSCF)


def test_two_steps_density_fitting_and_scanners(n2):
    assert ours(mcscf.CASSCF(n2, 6, 6)).mc2step()[0] == near(N2_CASSCF)
    assert ours(mcscf.CASSCF(scf.RHF(nitrogen()).density_fit().run(), 6, 6)).run().e_tot == near(-109.0944038)
    scanner = ours(mcscf.CASSCF(scf.RHF(nitrogen()), 6, 6)).nuc_grad_method().as_scanner()
    scanner(nitrogen(1.12))
    energy, gradient = scanner(nitrogen())
    assert (energy, gradient[1, 2]) == (near(N2_CASSCF), near(-0.051562, 5e-5))


@pytest.mark.parametrize("symmetry", [False, "d2h"])
def test_triplet_oxygen(symmetry):
    mol = gto.M(atom="O 0 0 0; O 0 0 1.21", basis="cc-pvdz", spin=2, symmetry=symmetry, verbose=0)
    mc = ours(mcscf.CASSCF(scf.ROHF(mol).run(), 6, 8)).run()
    assert mc.e_tot == near(-149.7116056, 3e-7)
    assert mc.fcisolver.spin_square(mc.ci, 6, 8) == near((2, 3))


def test_a_mixture_of_spins(ch2):
    mc = mcscf.state_average_mix(mcscf.CASSCF(ch2, 4, 4), [Solver(spin=0), Solver(spin=2)], (0.5, 0.5)).run()
    assert list(mc.e_states) == near([-38.8638712, -38.9013774], 2e-5)
    with pytest.raises(NotImplementedError, match="vector of determinants"):
        mc.nuc_grad_method().kernel(state=0)


def test_spins_beside_pyscfs_own_solver(ch2):
    triplet = mcscf.CASCI(ch2, 4, (2, 2)).run()
    with pytest.warns(v2rdm.InputWarning, match="S = 1 lies"):
        ours(mcscf.CASCI(ch2, 4, (2, 2))).run()
    assert ours(mcscf.CASCI(ch2, 4, (2, 2))).fix_spin_(ss=2).run().e_tot == near(triplet.e_tot, 1e-4)
    exact = mcscf.CASCI(ch2, 4, (1, 3)).run()
    assert np.array(ours(mcscf.CASCI(ch2, 4, (1, 3))).run().make_rdm1s()) == near(np.array(exact.make_rdm1s()), 1e-3)


def test_unrestricted_casci(ch2):
    mf = scf.UHF(ch2.mol).run()
    assert ours(mcscf.UCASCI(mf, 4, 4)).run().e_tot == near(mcscf.UCASCI(mf, 4, 4).run().e_tot, 1e-4)


def test_mcpdft(n2):
    mcpdft = pytest.importorskip("pyscf.mcpdft")
    mc = ours(mcpdft.CASSCF(n2, "tPBE", 6, 6, grids_level=1)).run()
    assert mc.e_tot == near(-109.3791430, 2e-5)
    with pytest.raises(NotImplementedError, match="vector of determinants"):
        mc.nuc_grad_method().kernel()


def test_what_cannot_work_says_so(n2):
    with pytest.raises(v2rdm.InputError, match="state_average_mix"):
        ours(mcscf.CASSCF(n2, 6, 6)).state_average((0.5, 0.5)).run()
    with pytest.raises(NotImplementedError, match="vector of determinants"):
        ours(mcscf.CASSCF(n2, 6, 6)).newton().run()
    with pytest.raises(NotImplementedError, match="NEVPT2"):
        mrpt.NEVPT(ours(mcscf.CASCI(n2, 6, 6)).run()).kernel()
    with pytest.warns(v2rdm.ConvergenceWarning):
        ours(mcscf.CASSCF(n2, 6, 6), max_iterations=5).run(max_cycle_macro=1)
