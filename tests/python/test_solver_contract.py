"""Drives the solver as PySCF does, without PySCF: the same calls, with the same kinds of arguments."""

import types

import numpy as np
import pytest

import v2rdm
from v2rdm.pyscf import Solver

LOGGER = types.SimpleNamespace(verbose=0)


def casci(solver, h1, h2, nelec, ecore, **keywords):
    norb = len(h1)
    lower = np.tril_indices(norb)
    packed = h2[lower][:, lower[0], lower[1]]
    solver.dump_flags(0)
    pair = tuple(map(np.int64, nelec))
    return solver.kernel(h1, packed, norb, pair, ci0=None, verbose=LOGGER, max_memory=4000, ecore=ecore, **keywords)


@pytest.fixture(scope="module")
def nitrogen(data):
    exact = v2rdm.fci(data / "n2_cas66_r1.1.fcidump")
    return {"h1": exact.h1, "h2": exact.h2, "nelec": (3, 3), "ecore": exact.ecore}


@pytest.fixture(scope="module")
def carbene(data):
    """Its triplet lies below its singlet."""
    exact = v2rdm.fci(data / "ch2_sto3g.fcidump", frozen=2, active=4)
    return {"h1": exact.h1, "h2": exact.h2, "nelec": (2, 2), "ecore": exact.ecore}


def test_casci_and_the_steps_of_casscf(nitrogen):
    solver = Solver(conditions="DQG")
    energy, ci = casci(solver, **nitrogen)
    assert solver.converged and energy == pytest.approx(-109.0247166, abs=2e-6)
    h1, h2 = nitrogen["h1"], nitrogen["h2"]
    for ci0 in (True, False, ci):
        solver.approx_kernel(h1 * 1.1, h2, 6, (3, 3), ci0=ci0, tol=1e-3, max_memory=4000, ecore=0.0)
        solver.kernel(h1 * 1.2, h2, 6, 6, ci0=ci0, tol=1e-3, max_cycle=4, ecore=0.0)
        assert solver.converged

    # Several ci are alive at once, and one from a chkfile is a plain array.
    dm1, dm2 = solver.make_rdm12(np.array(ci), 6, (3, 3), link_index=None)
    assert nitrogen["ecore"] + np.sum(h1 * dm1) + np.sum(h2 * dm2) / 2 == pytest.approx(energy, abs=1e-10)
    assert sum(solver.make_rdm1s(ci, 6, (3, 3))) == pytest.approx(solver.make_rdm1(ci, 6, (3, 3)))
    assert solver.spin_square(ci, 6, (3, 3)) == pytest.approx((0, 1), abs=1e-7)
    assert not hasattr(solver, "contract_2e") and not hasattr(solver, "absorb_h1e")


def test_a_lower_triplet_is_told_and_can_be_chosen(carbene):
    with pytest.warns(v2rdm.InputWarning, match="S = 1 lies about"):
        singlet, _ = casci(Solver(), **carbene)
    fixed = Solver().copy()
    fixed.ss_value = 2
    for solver in (Solver(spin=2), Solver(any_spin=True), fixed):
        energy, ci = casci(solver, **carbene)
        assert energy < singlet - 0.01
        assert solver.spin_square(ci, 4, (2, 2))[0] == pytest.approx(2, abs=0.05)
    assert casci(Solver(spin=0), **carbene)[0] == pytest.approx(singlet)


def test_more_beta_than_alpha_electrons(carbene):
    solver = Solver()
    _, ci = casci(solver, **carbene | {"nelec": (1, 3)})
    assert [np.trace(part) for part in solver.make_rdm1s(ci, 4, (1, 3))] == pytest.approx([1, 3])


def test_an_irrep_is_imposed_or_doubted(nitrogen, data):
    labels = (data / "n2_cas66_r1.1.fcidump").read_text().split("ORBSYM=")[1].split(",")[:6]
    solver = Solver(spin=0)
    solver.orbsym = np.array(labels, dtype=int) - 1
    solver.wfnsym = np.int64(0)
    casci(solver, **nitrogen)
    lowest = solver.result.energy
    solver.wfnsym = 5
    casci(solver, **nitrogen)
    assert solver.result.irrep == 5 and solver.result.energy > lowest + 0.2

    # With a 3-RDM, a number may be PySCF's own guess, but a name is the user's demand.
    solver.conditions, solver.tolerance = "DQG+D3", 1e-3
    with pytest.warns(v2rdm.InputWarning, match="another irrep"):
        casci(solver, **nitrogen)
    solver.wfnsym = "B1u"
    with pytest.raises(v2rdm.InputError, match="cannot be imposed"):
        casci(solver, **nitrogen)


def test_several_roots_are_refused(nitrogen):
    solver = Solver()
    with pytest.raises(v2rdm.InputError, match="nroots"):
        casci(solver, **nitrogen, nroots=2)
    solver.nroots = 2
    with pytest.raises(v2rdm.InputError, match="nroots"):
        casci(solver, **nitrogen)


def test_an_unconverged_solve_warns(nitrogen):
    solver = Solver(max_iterations=5)
    with pytest.warns(v2rdm.ConvergenceWarning):
        casci(solver, **nitrogen)
    assert not solver.converged


def test_an_empty_and_a_full_active_space(carbene):
    assert casci(Solver(), **carbene | {"nelec": (0, 0)})[0] == pytest.approx(carbene["ecore"])
    h1, h2 = carbene["h1"], carbene["h2"]
    full = carbene["ecore"] + 2 * np.trace(h1) + 2 * np.einsum("ppqq", h2) - np.einsum("pqqp", h2)
    assert casci(Solver(), **carbene | {"nelec": (4, 4)})[0] == pytest.approx(full)
