"""Against the real Psi4."""

import pytest

import v2rdm
from v2rdm.psi4 import solve

psi4 = pytest.importorskip("psi4", reason="Psi4 is not installed")


@pytest.fixture(autouse=True)
def quiet_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    psi4.core.be_quiet()
    yield
    psi4.core.clean()
    psi4.core.clean_options()


def scf(geometry, basis="cc-pvdz", reference="rhf", scf_type="pk"):
    psi4.geometry(geometry)
    psi4.set_options({"basis": basis, "reference": reference, "scf_type": scf_type, "d_convergence": 1e-9})
    return psi4.energy("scf", return_wfn=True)[1]


@pytest.mark.parametrize("symmetry", ["d2h", "c1"])
def test_nitrogen(symmetry):
    wavefunction = scf(f"N 0 0 0\nN 0 0 1.1\nsymmetry {symmetry}")
    assert solve(wavefunction, cas=(6, 6)).energy == pytest.approx(-109.0247166, abs=2e-6)
    assert solve(wavefunction, frozen=4, active=range(4, 10)).energy == pytest.approx(-109.0247166, abs=2e-6)
    assert solve(wavefunction, cas=(6, 6), optimize_orbitals=True).energy == pytest.approx(-109.0946535, abs=2e-6)
    with pytest.warns(v2rdm.InputWarning, match="degenerate"):
        solve(wavefunction, cas=(6, 4))


@pytest.mark.parametrize("scf_type", ["pk", "df"])
def test_the_open_shells_alone_give_the_rohf_energy(scf_type):
    wavefunction = scf("0 3\nO 0 0 0\nO 0 0 1.21", reference="rohf", scf_type=scf_type)
    result = solve(wavefunction, cas=(2, 2))
    assert (result.spin, result.energy) == (1, pytest.approx(wavefunction.energy(), abs=1e-6))


def test_two_electrons_in_all_orbitals_are_exact():
    wavefunction = scf("H 0 0 0\nH 0 0 0.74")
    assert solve(wavefunction).energy == pytest.approx(psi4.energy("fci"), abs=2e-6)


def test_bad_requests_are_named():
    wavefunction = scf("H 0 0 0\nH 0 0 0.74")
    for options in ({"cas": (1, 2)}, {"cas": (2, 99)}, {"cas": (4, 4)}, {"active": [0, 0]}, {"ecore": 1.0}):
        with pytest.raises(v2rdm.InputError):
            solve(wavefunction, **options)
    with pytest.raises(v2rdm.InputError, match="RHF or ROHF"):
        solve(scf("0 2\nLi", basis="sto-3g", reference="uhf"))


def test_the_refinement_of_a_small_space_is_psi4s_fci():
    wavefunction = scf("N\nN 1 1.1", basis="sto-3g")
    result = solve(wavefunction, cas=(6, 6), refine=True)
    psi4.set_options({"frozen_docc": [2, 0, 0, 0, 0, 2, 0, 0], "e_convergence": 1e-9})

    assert result.refinement > 1e-3
    assert result.refined_energy == pytest.approx(psi4.energy("fci", ref_wfn=wavefunction), abs=1e-6)
