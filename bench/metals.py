"""The spin gaps of metal compounds that had no part in choosing the rule for the inner space, against FCI."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from pyscf import ao2mo, gto, mcscf, scf, symm
from pyscf.tools import fcidump
from running import Result, run, run_section, table

Atoms = list[tuple[str, tuple[float, ...]]]
T2_PRIME = ["--conditions", "DQGT2p", "--tolerance", "1e-3"]
ORBITALS = 14


@dataclass(frozen=True)
class Compound:
    """Its active space has the open shell of the highest spin, and what most resembles some atomic orbitals."""

    name: str
    atoms: Atoms
    charge: int
    group: str
    spins: list[float]
    full: list[str]
    full_count: int
    empty: list[str]


def line(*atoms: tuple[str, float]) -> Atoms:
    return [(element, (0, 0, z)) for element, z in atoms]


def around(metal: str, ligand: str, corners: Any) -> Atoms:
    ligands: Atoms = [(ligand, tuple(corner)) for corner in corners]
    return line((metal, 0)) + ligands


def octahedron(metal: str, ligand: str, bond: float) -> Atoms:
    corners = [sign * bond * axis for axis in np.eye(3) for sign in (1, -1)]
    return around(metal, ligand, corners)


def tetrahedron(metal: str, ligand: str, bond: float) -> Atoms:
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) * bond / np.sqrt(3)
    return around(metal, ligand, corners)


def valence(metal: str, *others: str) -> list[str]:
    return [f"{metal} 3d", f"{metal} 4s", *others]


def second_shell(metal: str, *others: str) -> list[str]:
    """In a basis of atomic natural orbitals, 4d is the shell that correlates 3d."""
    return valence(metal, f"{metal} 4d", *others)


COMPOUNDS = [
    Compound("CoF6(3-)", octahedron("Co", "F", 1.93), -3, "D2h", [0, 1, 2], valence("Co"), 4, second_shell("Co")),
    Compound(
        "FeCl6(3-)", octahedron("Fe", "Cl", 2.39), -3, "D2h", [0.5, 1.5, 2.5], valence("Fe"), 3, second_shell("Fe")
    ),
    Compound("CoCl4(2-)", tetrahedron("Co", "Cl", 2.28), -2, "D2", [0.5, 1.5], valence("Co"), 6, second_shell("Co")),
    Compound("FeS", line(("Fe", 0), ("S", 2.02)), 0, "C2v", [0, 1, 2], valence("Fe", "S 3p"), 4, second_shell("Fe")),
    Compound(
        "CrN", line(("Cr", 0), ("N", 1.57)), 0, "C2v", [0.5, 1.5], valence("Cr", "N 2p"), 3, second_shell("Cr", "N 2p")
    ),
    Compound(
        "MnC",
        line(("Mn", 0), ("C", 1.70)),
        0,
        "C2v",
        [0.5, 1.5, 2.5],
        valence("Mn", "C 2p"),
        2,
        second_shell("Mn", "C 2p"),
    ),
    Compound(
        "NiCO",
        line(("Ni", 0), ("C", 1.67), ("O", 2.82)),
        0,
        "C2v",
        [0, 1],
        valence("Ni"),
        5,
        second_shell("Ni", "C 2p"),
    ),
]


def most_like(molecule: Any, orbitals: Any, labels: list[str], count: int) -> tuple[Any, Any]:
    """So many combinations of some orbitals that overlap most with atomic ones, each of one irrep; and the rest."""
    atomic = molecule.copy().build(basis="ano", symmetry=False)
    chosen = atomic.search_ao_label(labels)
    overlaps = gto.intor_cross("int1e_ovlp", atomic, molecule)[chosen] @ orbitals
    projector = overlaps.T @ np.linalg.solve(atomic.intor("int1e_ovlp")[np.ix_(chosen, chosen)], overlaps)
    irreps = symm.label_orb_symm(molecule, molecule.irrep_id, molecule.symm_orb, orbitals)
    weights, combinations = np.zeros(len(projector)), np.zeros(projector.shape)
    for irrep in set(irreps):
        own = np.flatnonzero(irreps == irrep)
        weights[own], combinations[np.ix_(own, own)] = np.linalg.eigh(projector[np.ix_(own, own)])
    ranked = orbitals @ combinations[:, np.argsort(-weights, kind="stable")]
    return ranked[:, :count], ranked[:, count:]


def write_active_space(compound: Compound, path: Path) -> None:
    unpaired = round(2 * compound.spins[-1])
    molecule = gto.M(atom=compound.atoms, basis="def2-svp", charge=compound.charge, spin=unpaired, verbose=0)
    molecule.build(symmetry=compound.group)
    field = scf.ROHF(molecule).run(level_shift=0.3, max_cycle=80, conv_tol=1e-7)
    closed, opened, virtual = (field.mo_coeff[:, field.mo_occ == electrons] for electrons in (2, 1, 0))
    full, core = most_like(molecule, closed, compound.full, compound.full_count)
    empty, outer = most_like(molecule, virtual, compound.empty, ORBITALS - compound.full_count - unpaired)
    active = np.hstack([full, opened, empty])
    electrons = 2 * compound.full_count + unpaired
    one_body, constant = mcscf.CASCI(field, ORBITALS, electrons).get_h1eff(np.hstack([core, active, outer]))
    two_body = ao2mo.full(molecule, active)
    fcidump.from_integrals(str(path), one_body, two_body, ORBITALS, electrons, constant, ms=unpaired, tol=1e-9)


@dataclass(frozen=True)
class Errors:
    """Of one state or gap, in mEh."""

    t2_prime: float
    refined: float
    spread: float

    def above(self, other: Errors) -> Errors:
        return Errors(self.t2_prime - other.t2_prime, self.refined - other.refined, self.spread + other.spread)


def errors_of(result: Result, exact: float) -> Errors:
    spread = result["refinement_spread"]
    return Errors(1e3 * (result["energy"] - exact), 1e3 * (result["refined_energy"] - exact), 1e3 * spread)


def gap_rows(compound: Compound, folder: Path) -> Iterator[list[object]]:
    path = folder / "active.fcidump"
    write_active_space(compound, path)
    exact = [run("fci", path, "--spin", spin, "--tolerance", "1e-4")["energy"] for spin in compound.spins]
    results = [run("solve", path, "--spin", spin, *T2_PRIME, "--refine") for spin in compound.spins]
    errors = [errors_of(result, energy) for result, energy in zip(results, exact, strict=True)]
    for spin, energy, result, own in zip(compound.spins[:-1], exact, results, errors, strict=False):
        gap = own.above(errors[-1])
        states = [compound.name, result["nelec"], f"{spin} - {compound.spins[-1]}", f"{1e3 * (energy - exact[-1]):.1f}"]
        yield [*states, f"{gap.t2_prime:.1f}", f"{gap.refined:.1f}", f"{gap.spread:.1f}", result["inner_orbitals"]]


def metals() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = (row for compound in COMPOUNDS for row in gap_rows(compound, Path(folder)))
        table("compound | electrons | S | gap by FCI | error of DQGT2p | refined | spread | inner orbitals", rows)


if __name__ == "__main__":
    run_section(metals)
