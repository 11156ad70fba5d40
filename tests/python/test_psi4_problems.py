"""v2rdm.psi4 against Psi4's own energies. With cas=(2, 1) a closed shell is one determinant, the SCF's."""

import re
import subprocess
import sys
import warnings

import pytest

import v2rdm
from v2rdm.psi4 import solve

psi4 = pytest.importorskip("psi4")
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

WATER = "O\nH 1 1.0\nH 1 1.0 2 104.5"
FIXED_FRAME = "\nsymmetry c1\nno_com\nno_reorient"
EXACT = {"basis": "6-31g", "scf_type": "pk", "e_convergence": 1e-9, "d_convergence": 1e-8}


@pytest.fixture(autouse=True)
def fresh_psi4(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    psi4.core.set_output_file(str(tmp_path / "psi4.out"), False)
    yield
    if not hasattr(psi4, "QMMMbohr"):
        psi4.core.set_global_option_python("EXTERN", None)
    psi4.core.clean()
    psi4.core.clean_options()


def test_a_wavefunction_kept_from_a_scan_has_its_own_geometry():
    molecule = psi4.geometry("H\nH 1 R\nR = 0.7")
    psi4.set_options(EXACT)
    wavefunctions, exact = [], []
    for distance in (0.7, 1.0, 1.5):
        molecule.R = distance
        wavefunctions.append(psi4.energy("scf", return_wfn=True)[1])
        exact.append(psi4.energy("fci"))

    assert [solve(wavefunction).energy for wavefunction in wavefunctions] == pytest.approx(exact, abs=1e-5)


def test_point_charges_act_on_the_nuclei_too():
    """The SCF is the reference, since the FCI of Psi4 1.3.2 leaves this term out as well."""
    molecule = psi4.geometry("H 0 0 0\nH 0 0 0.74" + FIXED_FRAME)
    psi4.set_options(EXACT)
    if hasattr(psi4, "QMMMbohr"):
        keywords = {"external_potentials": [[-1.0, [0.0, 0.0, 5.7]]]}
    else:
        keywords = {}
        charges = psi4.QMMM()
        charges.extern.addCharge(-1.0, 0.0, 0.0, 3.0)
        psi4.core.set_global_option_python("EXTERN", charges.extern)
    scf, wavefunction = psi4.energy("scf", molecule=molecule, return_wfn=True, **keywords)

    assert solve(wavefunction).lower_bound < scf
    assert solve(wavefunction, cas=(2, 1)).energy == pytest.approx(scf, abs=1e-6)


def test_an_electric_field_acts_on_the_nuclei_too():
    psi4.geometry("Li 0 0 0\nH 0 0 1.6\nsymmetry c1")
    field = {"perturb_h": True, "perturb_with": "dipole", "perturb_dipole": [0, 0, -0.02]}
    psi4.set_options(EXACT | field | {"basis": "sto-3g"})
    _, wavefunction = psi4.energy("scf", return_wfn=True)
    exact = psi4.energy("fci")

    assert exact - 1e-3 < solve(wavefunction).lower_bound <= exact


def test_a_casscf_wavefunction_keeps_its_active_space_or_is_questioned():
    psi4.geometry(WATER)
    psi4.set_options(EXACT | {"restricted_docc": [2, 0, 1, 0], "active": [2, 0, 0, 2]})
    casscf, wavefunction = psi4.energy("casscf", return_wfn=True)

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            is_right = casscf - 5e-3 < solve(wavefunction, cas=(4, 4)).energy < casscf + 1e-5
            said = " ".join(str(warning.message) for warning in caught if warning.category is v2rdm.InputWarning)
        except v2rdm.InputError as refusal:
            is_right, said = False, str(refusal)

    assert is_right or re.search("CASSCF|MCSCF|CIWave|RHF|order|canonical|correlated", said)


@pytest.mark.parametrize("scf_type", ["disk_df", "mem_df", "out_of_core"])
def test_every_scf_type_gives_integrals(scf_type):
    """In a process of its own, which may crash. Fitted and exact integrals both meet the tolerance."""
    script = f"""
import psi4
from v2rdm.psi4 import solve
psi4.core.set_output_file("child.out", False)
psi4.geometry({WATER!r})
psi4.set_options({EXACT | {"scf_type": scf_type}!r})
scf, wavefunction = psi4.energy("scf", return_wfn=True)
print(solve(wavefunction, cas=(2, 1)).energy - scf)
"""
    child = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=600)

    assert child.returncode == 0, child.stderr[-800:]
    assert abs(float(child.stdout.split()[-1])) < 1e-4


def test_the_default_integrals_are_as_documented():
    """Either they are fitted, as the SCF's were, or they are exact and the help (with docs/python.md) is corrected."""
    psi4.geometry(WATER)
    psi4.set_options({"basis": "cc-pvdz"})
    fitted, wavefunction = psi4.energy("scf", return_wfn=True)
    energy = solve(wavefunction, cas=(2, 1)).energy
    psi4.set_options({"scf_type": "pk"})
    exact = psi4.energy("scf")

    promises_fitting = "with its default they are density-fitted" in " ".join(solve.__doc__.split())
    allowed = [fitted] if promises_fitting else [fitted, exact]
    assert min(abs(energy - value) for value in allowed) < 1e-6


@pytest.mark.parametrize("scf_type", ["df", "direct"])
def test_later_molecules_and_options_change_nothing(scf_type):
    molecule = psi4.geometry("O\nH 1 R\nH 1 1.0 2 104.5\nR = 1.0")
    psi4.set_options(EXACT | {"scf_type": scf_type})
    scf, wavefunction = psi4.energy("scf", return_wfn=True)
    optimised = solve(wavefunction, cas=(2, 2), optimize_orbitals=True).energy

    molecule.R = 1.4
    psi4.set_options({"scf_type": "cd", "basis": "sto-3g", "df_basis_scf": "def2-svp-ri"})
    psi4.energy("scf")

    assert solve(wavefunction, cas=(2, 1)).energy == pytest.approx(scf, abs=1e-7)
    assert solve(wavefunction, cas=(2, 2), optimize_orbitals=True).energy == pytest.approx(optimised, abs=2e-6)
    assert psi4.core.get_global_option("SCF_TYPE") == "CD"


def test_a_casscf_wavefunction_gives_its_energy():
    """Two electrons, for which DQG is exact. The empty active orbital is not the SCF's lowest."""
    psi4.geometry(WATER)
    psi4.set_options(EXACT | {"restricted_docc": [3, 0, 0, 1], "active": [0, 0, 2, 0]})
    casscf, wavefunction = psi4.energy("casscf", return_wfn=True)

    assert solve(wavefunction, cas=(2, 2)).energy == pytest.approx(casscf, abs=2e-6)


@pytest.mark.parametrize("method", ["mp2", "cisd", "ccsd", "detci"])
def test_a_correlated_wavefunction_with_canonical_orbitals_is_the_scfs(method):
    psi4.geometry(WATER)
    psi4.set_options(EXACT)
    scf = psi4.energy("scf")

    assert solve(psi4.energy(method, return_wfn=True)[1], cas=(2, 1)).energy == pytest.approx(scf, abs=1e-6)


@pytest.mark.parametrize("functional", ["b3lyp", "wb97x"])
def test_kohn_sham_orbitals_lie_a_little_above_the_scf(functional):
    psi4.geometry(WATER)
    psi4.set_options(EXACT)
    scf = psi4.energy("scf")

    assert scf < solve(psi4.energy(functional, return_wfn=True)[1], cas=(2, 1)).energy < scf + 0.01


def test_orbitals_that_were_optimised_in_place_are_questioned():
    psi4.geometry(WATER)
    psi4.set_options({"basis": "6-31g"})
    wavefunction = psi4.energy("omp2", return_wfn=True)[1]

    # A warning is an error in these tests. Which of the two comes depends on what this version of Psi4 overwrites.
    with pytest.raises((v2rdm.InputWarning, v2rdm.InputError), match="canonical|no order"):
        solve(wavefunction, cas=(2, 1))


def test_a_wavefunction_from_a_file():
    psi4.geometry(WATER)
    psi4.set_options(EXACT)
    scf, wavefunction = psi4.energy("scf", return_wfn=True)
    wavefunction.to_file("kept")

    assert solve(psi4.core.Wavefunction.from_file("kept.npy"), cas=(2, 1)).energy == pytest.approx(scf, abs=1e-6)


def test_an_energy_that_cannot_be_rebuilt_is_refused():
    psi4.geometry(WATER)
    psi4.set_options(EXACT)
    scf, wavefunction = psi4.energy("scf", return_wfn=True)

    wavefunction.set_energy(scf - 1e-4)
    with pytest.warns(v2rdm.InputWarning, match="off by 0.1 mEh"):
        solve(wavefunction, cas=(2, 1))
    wavefunction.set_energy(scf - 0.01)
    with pytest.raises(v2rdm.InputError, match="off by 10 mEh"):
        solve(wavefunction, cas=(2, 1))


def test_ac0_of_nitrogen():
    psi4.geometry("N\nN 1 1.1")
    psi4.set_options({"basis": "cc-pvdz"})
    wavefunction = psi4.energy("scf", return_wfn=True)[1]

    result = solve(wavefunction, cas=(6, 6), optimize_orbitals=True, correlation="ac0")

    assert result.correlation_energy == pytest.approx(-0.1555, abs=1e-4)
    assert result.correlated_energy == result.energy + result.correlation_energy


def small_casci(method, **later):
    psi4.set_options({"basis": "sto-3g", "dft_spherical_points": 50, "dft_radial_points": 25})
    wavefunction = psi4.energy(method, molecule=psi4.geometry(WATER + FIXED_FRAME), return_wfn=True)[1]
    psi4.set_options(later)
    # The SCF of Psi4 1.11 leaves a value of its own behind, which would hide the global one.
    for name, value in later.items():
        psi4.core.set_local_option("SCF", name.upper(), value)
    return solve(wavefunction, cas=(2, 2)).energy


def test_a_dispersion_correction_changes_no_orbital():
    assert small_casci("b3lyp-d2") == pytest.approx(small_casci("b3lyp"), abs=2e-6)


@pytest.mark.parametrize("functional", ["b2plyp", "wb97x-d"])
def test_double_hybrids_and_separated_ranges_give_their_orbitals(functional):
    assert small_casci(functional) == pytest.approx(small_casci("scf"), abs=5e-3)


def test_a_solvent_is_refused_with_a_range_separated_functional_too():
    pytest.importorskip("pcmsolver")
    psi4.set_options({"pcm": True})
    medium = "Medium {\nSolverType = IEFPCM\nSolvent = Water\n}"
    cavity = "Cavity {\nRadiiSet = UFF\nType = GePol\nScaling = False\nArea = 0.6\nMode = Implicit\n}"
    psi4.pcm_helper(f"Units = Angstrom\n{medium}\n{cavity}")

    with pytest.raises(v2rdm.InputError, match="solvent"):
        small_casci("wb97x")


def test_options_that_are_set_later_change_nothing_and_stay_set():
    plain = small_casci("scf")
    later = {"ints_tolerance": 0.1, "df_fitting_condition": 0.01}
    if "SCREENING" in psi4.core.get_global_option_list():
        later["screening"] = "DENSITY"

    assert small_casci("scf", **later) == pytest.approx(plain, abs=2e-6)
    assert {name: psi4.core.get_option("SCF", name.upper()) for name in later} == later


@pytest.mark.parametrize("options", [{}, {"optimize_orbitals": True}])
def test_an_irrep_by_its_name(options):
    psi4.geometry(WATER)
    psi4.set_options({**EXACT, "basis": "sto-3g"})
    wavefunction = psi4.energy("scf", return_wfn=True)[1]
    result = solve(wavefunction, cas=(2, 2), irrep="B1", **options)
    psi4.set_options({"frozen_docc": [3, 0, 0, 1], "active": [1, 0, 1, 0], "reference_sym": 2, "s": 0})
    in_scf_orbitals = psi4.energy("detci")

    assert (result.irrep, result.irrep_name) == (2, "B1")
    assert result.energy == pytest.approx(in_scf_orbitals, abs=0.05 if options else 1e-5)
    assert result.energy < in_scf_orbitals + 1e-5
