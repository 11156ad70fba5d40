"""AC0 on top of PySCF, against its MP2 and against published values."""

import copy
import warnings

import numpy as np
import pytest

import v2rdm
from v2rdm.pyscf import AC0, Solver

pyscf = pytest.importorskip("pyscf")
from pyscf import fci, gto, mcscf, mp, scf  # noqa: E402

WATER = "O 0 0 0; H 0 0.76 0.59; H 0 -0.76 0.59"
METHYLENE = "C 0 0 0; H 0 0.99 0.6; H 0 -0.99 0.6"


def molecule(atom, basis="6-31g", **keywords):
    return gto.M(atom=atom, basis=basis, verbose=0, **keywords)


@pytest.fixture(scope="module")
def nitrogen():
    return mcscf.CASSCF(scf.RHF(molecule("N 0 0 0; N 0 0 1.1", "cc-pvdz")).run(), 6, 6).run(conv_tol=1e-11)


def test_nitrogen_has_the_value_of_an_independent_program(nitrogen):
    before = copy.deepcopy((nitrogen.mo_coeff, nitrogen.ci, nitrogen.e_tot))
    method = AC0(nitrogen)

    assert method.kernel() == pytest.approx(-0.155529949, abs=2e-6)
    assert method.e_tot == nitrogen.e_tot + method.e_corr
    assert AC0(nitrogen, frozen=2).kernel() == pytest.approx(-0.151283, abs=2e-6)
    assert all(map(np.array_equal, before, (nitrogen.mo_coeff, nitrogen.ci, nitrogen.e_tot)))


@pytest.mark.parametrize("fitted", [False, True])
@pytest.mark.parametrize("stored", [False, True])
@pytest.mark.parametrize("megabytes", [1, 4000])
def test_a_full_active_space_gives_mp2_however_the_integrals_come(fitted, stored, megabytes, monkeypatch):
    monkeypatch.setattr("v2rdm._ac0._LEAST_ROOM", 2e5)
    hartree_fock = scf.RHF(molecule(WATER, "cc-pvdz"))
    hartree_fock = (hartree_fock.density_fit() if fitted else hartree_fock).run(conv_tol=1e-12)
    mc = mcscf.CASCI(hartree_fock, 2, 4).run()
    expected = mp.MP2(hartree_fock, frozen=1).run().e_corr
    if not stored:
        hartree_fock._eri = None
    mc.max_memory = megabytes

    assert AC0(mc, frozen=1).kernel() == pytest.approx(expected, abs=1e-8)


def test_threads_and_batches_change_no_bit_in_the_engine(nitrogen, monkeypatch):
    with pyscf.lib.with_omp_threads(1):
        whole = AC0(nitrogen, threads=1).kernel()
        monkeypatch.setattr("v2rdm._ac0._LARGEST_BATCH", 1)
        seen = []
        assert AC0(nitrogen, threads=3, progress=seen.append).kernel() == whole
    assert 0 < seen[0].correlated_share < 1


def test_our_solver_is_within_a_millihartree(nitrogen):
    mc = mcscf.CASSCF(nitrogen._scf, 6, 6)
    mc.fcisolver = Solver(conditions="DQGT2p", tolerance=1e-5)
    assert AC0(mc.run(nitrogen.mo_coeff, conv_tol=1e-5)).kernel() == pytest.approx(-0.15553, abs=1e-4)


@pytest.mark.parametrize("ours", [False, True])
def test_each_state_of_a_mixture_is_as_alone_in_its_orbitals(ours):
    hartree_fock = scf.RHF(molecule(METHYLENE, spin=2)).run()
    theirs = [fci.direct_spin0.FCI().set(spin=0), fci.direct_spin1.FCI().set(spin=2)]
    solvers = [Solver(spin=0), Solver(spin=2)] if ours else theirs
    mc = mcscf.state_average_mix_(mcscf.CASSCF(hartree_fock, 2, 2), solvers, [0.5, 0.5]).run()
    both = AC0(mc).run()

    for root, electrons in enumerate([(1, 1), (2, 0)]):
        alone = mcscf.CASCI(hartree_fock, 2, electrons).fix_spin_(ss=2 * root).run(mc.mo_coeff)
        with pytest.warns(v2rdm.InputWarning, match="not optimised"):
            expected = AC0(alone).run().e_tot
        assert both.e_tot[root] == pytest.approx(expected, abs=1e-5)
        assert AC0(mc, root=root).kernel() == pytest.approx(both.e_corr[root], abs=1e-10)


def test_an_approximate_hessian_leaves_the_integrals_exact(nitrogen):
    mc = mcscf.approx_hessian(mcscf.CASSCF(nitrogen._scf, 6, 6)).run(nitrogen.mo_coeff, conv_tol=1e-11)
    assert AC0(mc).kernel() == pytest.approx(AC0(nitrogen).kernel(), abs=2e-6)


def test_what_cannot_be_treated_is_refused(nitrogen):
    water = scf.RHF(molecule(WATER, "sto-3g")).run()
    wrong_core = mcscf.CASCI(water, 2, 2).run(water.mo_coeff[:, [0, 1, 2, 5, 3, 4, 6]])
    refused = {
        "finished": AC0(mcscf.CASSCF(water, 2, 2)),
        "restricted": AC0(mcscf.UCASCI(scf.UHF(water.mol).run(), 2, 2).run()),
        "there are none": AC0(mcscf.CASCI(water, 7, 10).run()),
        "negative": AC0(wrong_core),
        "frozen from 0 to 4": AC0(nitrogen, frozen=5),
        "frozen cannot hold 0.5": AC0(nitrogen, frozen=[0.5]),
        "root": AC0(nitrogen, root=1),
    }
    for words, method in refused.items():
        with pytest.raises(v2rdm.InputError, match=words):
            method.kernel()


def test_rdms_in_another_order_are_refused(nitrogen):
    dm1, dm2 = nitrogen.fcisolver.make_rdm12(nitrogen.ci, 6, 6)
    mc = copy.copy(nitrogen)
    mc.fcisolver = copy.copy(mc.fcisolver)
    mc.fcisolver.make_rdm12 = lambda *_: (dm1, dm2.transpose(0, 2, 1, 3))
    with pytest.raises(v2rdm.InputError, match="contract"):
        AC0(mc).kernel()


def test_ctrl_c_stops_it_and_the_engine_goes_on(nitrogen):
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        AC0(nitrogen, progress=interrupt).kernel()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert AC0(nitrogen).kernel() < 0


@pytest.mark.parametrize("shape", ["full", "square", "four-fold"])
def test_stored_integrals_may_have_any_packing(shape):
    mf = scf.RHF(molecule("F 0 0 0; H 0 0 0.92")).run(conv_tol=1e-11)
    expected = mp.MP2(mf).kernel()[0]
    full = mf.mol.intor("int2e")
    forms = {"full": full, "square": full.reshape(len(full) ** 2, -1), "four-fold": mf.mol.intor("int2e", aosym="s4")}
    mc = mcscf.CASCI(mf, 1, 2).run()
    mf._eri = forms[shape]

    assert AC0(mc).kernel() == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("frozen", [[0, 1], [1, 3], np.array([0, 16, 17]), []], ids=str)
def test_frozen_may_list_core_and_virtual_orbitals(frozen):
    mf = scf.RHF(molecule("F 0 0 0; F 0 0 1.41")).run(conv_tol=1e-11)
    mc = mcscf.CASCI(mf, 1, 2).run(canonicalization=False)

    assert AC0(mc, frozen=frozen).kernel() == pytest.approx(mp.MP2(mf, frozen=list(frozen)).kernel()[0], abs=1e-6)
    with pytest.raises(v2rdm.InputError, match="without the active ones"):
        AC0(mc, frozen=[8]).kernel()


@pytest.mark.parametrize("solver", [None, Solver], ids=["PySCF's", "ours"])
def test_a_restart_gives_the_same_energy_without_a_warning(solver, tmp_path):
    def casscf(mf):
        mc = mcscf.CASSCF(mf, 2, 2)
        mc.fcisolver = mc.fcisolver if solver is None else solver()
        return mc

    lithium_hydride = molecule("Li 0 0 0; H 0 0 1.6")
    first = casscf(scf.RHF(lithium_hydride).run()).run(chkfile=str(tmp_path / "cas.chk"), chk_ci=True)
    restarted = casscf(scf.RHF(lithium_hydride)).update_from_chk(first.chkfile)

    assert AC0(restarted).kernel() == pytest.approx(AC0(first).kernel(), abs=1e-7)


def test_a_periodic_cell_keeps_its_own_integrals_after_a_restart(tmp_path):
    from pyscf import pbc
    from pyscf.pbc import mp as cell_mp

    atoms = "H 0 0 0; H 0 0 0.9; H 0 1.6 1.2; H 0 1.6 2.1"
    cell = pbc.gto.M(atom=atoms, a=np.eye(3) * 3.2, basis="gth-dzv", pseudo="gth-pade", mesh=[11] * 3, verbose=0)
    mf = pbc.scf.RHF(cell, exxdiv=None).run(conv_tol=1e-10)
    first = mcscf.CASSCF(mf, 1, 2).run(chkfile=str(tmp_path / "cas.chk"), chk_ci=True)
    restarted = mcscf.CASSCF(pbc.scf.RHF(cell, exxdiv=None), 1, 2).update_from_chk(first.chkfile)

    assert AC0(restarted).kernel() == pytest.approx(cell_mp.RMP2(mf).kernel()[0], abs=1e-6)
