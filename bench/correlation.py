"""The time of AC0 beside PySCF's NEVPT2, the singlet-triplet gap of tetracene, and the curve of N2."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from pyscf import gto, lib, mcscf, mrpt, scf
from pyscf.tools import fcidump

from v2rdm._engine import engine
from v2rdm.pyscf import AC0, Solver

ELECTRON_VOLTS = 27.211386

# Bond lengths in angstrom, with the alternation that acenes have. From the middle outward: the bonds across the
# molecule, and those along its edge.
NAPHTHALENE = ([1.43, 1.42], [1.42, 1.375])
TETRACENE = ([1.452, 1.452, 1.429], [1.410, 1.393, 1.434, 1.367])
HALF_WIDTH = 1.405
CARBON_HYDROGEN = 1.087


def acene(across: list[float], along: list[float]) -> list[tuple[str, tuple[float, float, float]]]:
    """Planar, with the symmetry D2h."""
    x, y = 0.0, across[0] / 2
    quarter = [("C", x, y)]
    for column, bond in enumerate(along, 1):
        height = HALF_WIDTH if column % 2 else across[column // 2] / 2
        x, y = x + np.sqrt(bond**2 - (height - y) ** 2), height
        quarter.append(("C", x, y))
        if column % 2:
            quarter.append(("H", x, y + CARBON_HYDROGEN))
    quarter.append(("H", x + CARBON_HYDROGEN * np.sqrt(3) / 2, y + CARBON_HYDROGEN / 2))
    mirrored = {(atom, (a * x + 0.0, b * y, 0.0)) for atom, x, y in quarter for a in (1, -1) for b in (1, -1)}
    return sorted(mirrored)


def pi_orbitals(hartree_fock: Any) -> Any:
    """The orbitals, with the projections of the carbons' 2p(z) in the place of the active space."""
    from pyscf.mcscf import avas

    return avas.avas(hartree_fock, ["C 2pz"], threshold=0.1, verbose=0)


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def beside_nevpt2() -> None:
    nitrogen = mcscf.CASSCF(scf.RHF(gto.M(atom="N 0 0 0; N 0 0 1.1", basis="cc-pvqz", verbose=0)).run(), 6, 6)
    nitrogen.run(conv_tol=1e-11)
    hartree_fock = scf.RHF(gto.M(atom=acene(*NAPHTHALENE), basis="cc-pvdz", verbose=0)).run()
    size, electrons, orbitals = pi_orbitals(hartree_fock)
    naphthalene = mcscf.CASSCF(hartree_fock, size, electrons).run(orbitals)

    print("| case | orbitals | AC0 (Eh) | NEVPT2 (Eh) | AC0 (s) | NEVPT2 (s) | ratio |\n|---|---|---|---|---|---|---|")
    for name, mc in (("N2 (6,6)", nitrogen), (f"naphthalene ({electrons},{size})", naphthalene)):
        ours, our_time = min((timed(AC0(mc).kernel) for _ in range(3)), key=lambda run: run[1])
        theirs, their_time = min(
            (timed(mrpt.NEVPT(mc).kernel) for _ in range(3 if mc is nitrogen else 1)), key=lambda run: run[1]
        )
        times = f"{our_time:.2f} | {their_time:.2f} | {their_time / our_time:.1f}"
        print(f"| {name} | {mc.mol.nao} | {ours:.6f} | {theirs:.6f} | {times} |", flush=True)


class TimedSolver(Solver):
    seconds = 0.0

    def _solve(self, *arguments: Any) -> Any:
        answer, seconds = timed(lambda: Solver._solve(self, *arguments))
        self.seconds += seconds
        return answer


def peaks_since_reset() -> float:
    """The peak memory of this process and of the engine together, in GiB. Both counts then start again."""
    total = 0
    for process in (Path("/proc/self"), Path(f"/proc/{engine()._process.pid}")):
        total += int((process / "status").read_text().partition("VmHWM:")[2].split()[0])
        (process / "clear_refs").write_text("5")
    return total / 2**20


def tetracene() -> None:
    molecule = gto.M(atom=acene(*TETRACENE), basis="cc-pvdz", symmetry=True, verbose=0, max_memory=3500)
    hartree_fock, seconds = timed(scf.RHF(molecule).density_fit().run)
    size, electrons, orbitals = pi_orbitals(hartree_fock)
    print(f"({electrons},{size}) in {molecule.nao} orbitals, on {lib.num_threads()} threads. SCF: {seconds:.0f} s")
    print("| 2S | CASSCF (Eh) | with AC0 (Eh) | CASSCF (s) | in the solver (s) | AC0 (s) | AC0 (GiB) |")
    print("|---|---|---|---|---|---|---|", flush=True)
    energies = []
    for spin in (0, 2):
        mc = mcscf.CASSCF(hartree_fock, size, ((electrons + spin) // 2, (electrons - spin) // 2))
        solver = mc.fcisolver = TimedSolver(spin=spin, conditions="DQGT2p", tolerance=1e-3)
        mc.set(conv_tol=1e-4, conv_tol_grad=3e-3, max_cycle_micro=1)
        _, casscf_seconds = timed(lambda: mc.run(orbitals))  # noqa: B023
        if not mc.converged:
            sys.exit("The CASSCF did not converge.")
        orbitals = mc.mo_coeff
        solver.result = None
        engine().stop()
        peaks_since_reset()
        method, seconds = timed(AC0(mc).run)
        times = f"{casscf_seconds:.0f} | {solver.seconds:.0f} | {seconds:.0f} | {peaks_since_reset():.1f}"
        print(f"| {spin} | {mc.e_tot:.5f} | {method.e_tot:.5f} | {times} |", flush=True)
        energies.append((mc.e_tot, method.e_tot))
    plain, correlated = ELECTRON_VOLTS * np.subtract(energies[1], energies[0])
    print(f"The gap is {plain:.2f} eV, and with AC0 {correlated:.2f} eV.")


def nitrogen_curve() -> None:
    """Draws the README's picture, with the tool."""
    with tempfile.TemporaryDirectory() as folder:
        files = []
        for length in (0.9, 1.0, 1.1, 1.2, 1.35, 1.5, 1.75, 2.0, 2.5, 3.0):
            molecule = gto.M(atom=f"N 0 0 0; N 0 0 {length}", basis="cc-pvdz", symmetry="D2h", verbose=0)
            mc = mcscf.CASSCF(scf.RHF(molecule).run(), 6, 6).fix_spin_(ss=0)
            valence = dict.fromkeys(("Ag", "B1u", "B2u", "B3u", "B2g", "B3g"), 1)
            mc.run(mcscf.sort_mo_by_irrep(mc, mc._scf.mo_coeff, valence, {"Ag": 2, "B1u": 2}))
            files.append(f"r{length}.fcidump")
            fcidump.from_mo(molecule, f"{folder}/{files[-1]}", np.asarray(mc.mo_coeff))
        method = "--frozen 4 --active 6 --conditions DQGT2p --tolerance 1e-4 --optimize-orbitals --correlation ac0"
        picture = Path(__file__).resolve().parent.parent / "docs" / "n2_curve.svg"
        command = [os.environ["V2RDM_ENGINE"], "solve", *files, *method.split(), "--fci", "--plot", str(picture)]
        subprocess.check_call(command, cwd=folder)


if __name__ == "__main__":
    {"ac0": beside_nevpt2, "tetracene": tetracene, "n2-curve": nitrogen_curve}[sys.argv[1]]()
