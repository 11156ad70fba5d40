"""wfnsym, against PySCF's own solver, in spaces where T2' is nearly exact."""

import warnings

import numpy as np
import pytest

import v2rdm
from v2rdm.pyscf import AC0, Solver, refine

pytest.importorskip("pyscf")
from pyscf import fci, gto, mcscf, scf, symm  # noqa: E402
from pyscf.tools import fcidump  # noqa: E402

pytestmark = pytest.mark.filterwarnings("error::v2rdm.InputWarning")


@pytest.fixture(scope="module")
def water():
    return scf.RHF(gto.M(atom="O 0 0 0; H 0 .76 .59; H 0 -.76 .59", basis="6-31g", symmetry=True, verbose=0)).run()


def exact(mol, twice_spin, irrep):
    solver = fci.direct_spin1_symm.FCI(mol).set(spin=twice_spin, wfnsym=irrep)
    return fci.addons.fix_spin_(solver, shift=0.5, ss=twice_spin * (twice_spin + 2) / 4)


def ours(mol, twice_spin, irrep):
    solver = Solver(mol, spin=twice_spin, conditions="DQGT2p")
    solver.wfnsym = irrep
    return solver


@pytest.mark.parametrize(("twice_spin", "irrep"), [(0, "B1"), (0, 1), (2, "a1")])
def test_casci_by_name_and_by_number(water, twice_spin, irrep):
    name = irrep.upper() if isinstance(irrep, str) else irrep
    expected = mcscf.CASCI(water, 4, 4).run(fcisolver=exact(water.mol, twice_spin, name))
    mc = mcscf.CASCI(water, 4, 4).run(fcisolver=ours(water.mol, twice_spin, irrep))
    assert mc.e_tot == pytest.approx(expected.e_tot, abs=1e-4)
    assert mc.fcisolver.result.irrep_name == symm.irrep_id2name("C2v", mc.fcisolver.result.irrep)
    assert refine(mc).refined_energy == pytest.approx(expected.e_tot, abs=1e-6)


def test_casscf_its_gradient_and_ac0(water):
    expected, mc = (mcscf.CASSCF(water, 2, 2).run(fcisolver=make(water.mol, 0, "B1")) for make in (exact, ours))
    assert mc.converged and mc.e_tot == pytest.approx(expected.e_tot, abs=1e-5)
    assert mc.nuc_grad_method().kernel() == pytest.approx(expected.nuc_grad_method().kernel(), abs=1e-4)
    assert AC0(mc).kernel() == pytest.approx(AC0(expected).kernel(), abs=1e-4)


def test_a_mixture_of_irreps_and_spins(water):
    def averaged(make):
        solvers = [make(water.mol, *state) for state in [(0, "A1"), (0, "B1"), (2, "B1")]]
        return mcscf.state_average_mix(mcscf.CASSCF(water, 3, 4), solvers, [0.4, 0.3, 0.3]).run()

    assert averaged(ours).e_states == pytest.approx(averaged(exact).e_states, abs=1e-4)


def test_the_ground_state_has_the_model_of_a_free_irrep(water):
    labelled = mcscf.CASCI(water, 4, 4).run(fcisolver=Solver(spin=0)).fcisolver.result
    free = v2rdm.solve(labelled.h1, labelled.h2, nelec=4, spin=0, ecore=labelled.ecore)
    assert (labelled.irrep, labelled.method) == (0, free.method)
    assert labelled.energy == pytest.approx(free.energy, abs=1e-6)


def test_what_a_linear_group_or_a_missing_molecule_leaves_open_is_said(water):
    oxygen = scf.ROHF(gto.M(atom="O 0 0 0; O 0 0 1.21", basis="sto-3g", spin=2, symmetry=True, verbose=0)).run()
    with pytest.warns(v2rdm.InputWarning, match="Sigma from Delta"):
        delta = mcscf.CASCI(oxygen, 2, (1, 1)).run(fcisolver=ours(oxygen.mol, 0, "E2gy"))
    assert delta.fcisolver.result.irrep_name == "B1g"
    mcscf.CASCI(water, 2, 2).run(fcisolver=ours(None, 0, "B1"))
    neon = scf.RHF(gto.M(atom="Ne", basis="6-31g", symmetry="D2", verbose=0)).run()
    with pytest.warns(v2rdm.InputWarning, match="taken as C2v's"):
        mcscf.CASCI(neon, 4, 6).run(fcisolver=ours(None, 0, "B1"))


def test_refusals(water):
    with pytest.raises(v2rdm.InputError, match="no irrep of this molecule"):
        mcscf.CASCI(water, 2, 2).run(fcisolver=ours(water.mol, 0, "B1g"))
    with pytest.raises(v2rdm.InputError, match="No state of this spin"):
        mcscf.CASCI(water, 2, 2).run(fcisolver=ours(water.mol, 0, "B2"))


def test_casscf_and_ac0_warn_of_loose_rdms():
    chain = gto.M(atom=[("H", (0, 0, 1.5 * k)) for k in range(6)], basis="6-31g", symmetry="D2h", verbose=0)
    solver = Solver(chain, spin=0, tolerance=1e-3)
    solver.wfnsym = "B1u"
    with pytest.warns(v2rdm.InputWarning, match="not those of this state"):
        mc = mcscf.CASCI(scf.RHF(chain).run(), 6, 6).run(fcisolver=solver)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        AC0(mc).kernel()
    assert any("AC0 rests on RDMs that are not" in str(warning.message) for warning in caught)


@pytest.mark.parametrize("group", fcidump.ORBSYM_MAP)
def test_names_agree_with_pyscf_in_both_numberings(group):
    """One electron in an orbital of each irrep."""
    molpro = fcidump.ORBSYM_MAP[group]
    size = len(molpro)
    integrals = (np.diag(np.arange(size, dtype=float)), np.zeros((size,) * 4))
    for name, number in symm.param.IRREP_ID_TABLE[group].items():
        for labels in (list(molpro), list(range(size))):
            result = v2rdm.fci(*integrals, nelec=1, spin=0.5, orbsym=labels, point_group=group, irrep=name)
            assert (result.energy, result.irrep, result.irrep_name) == (pytest.approx(number), labels[number], name)
