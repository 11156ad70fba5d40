"""What the Python package costs. It must be installed; the second table also needs PySCF. Started by bench/run."""

import importlib.util
import statistics
import time
from collections.abc import Callable

from running import data, table

import v2rdm
from v2rdm.pyscf import Solver


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def overhead(name: str) -> list[object]:
    problem = v2rdm.solve(data(name), tolerance=1e-2)
    assert problem.h1 is not None
    extra = []
    for _ in range(100):
        start = time.perf_counter()
        result = v2rdm.solve(problem.h1, problem.h2, nelec=problem.nelec, tolerance=1e-2)
        extra.append(time.perf_counter() - start - (result.seconds or 0))
    return [name, problem.norb, f"{1000 * statistics.median(extra):.1f}"]


def casscf() -> None:
    from pyscf import gto, mcscf, scf

    mean_field = scf.RHF(gto.M(atom="N 0 0 0; N 0 0 1.1", basis="cc-pvdz", verbose=0)).run()

    def ours() -> None:
        calculation = mcscf.CASSCF(mean_field, 6, 6)
        calculation.fcisolver = Solver()
        calculation.run()

    def theirs() -> None:
        mcscf.CASSCF(mean_field, 6, 6).run()

    first = seconds(ours)
    pairs = [(seconds(ours), seconds(theirs)) for _ in range(5)]
    later, peer = (statistics.median(times) for times in zip(*pairs, strict=True))
    row = [f"{value:.2f}" for value in (first, later, peer, first / peer, later / peer)]
    table("first run (s) | later (s) | with PySCF's FCI (s) | first ratio | later ratio", [row])


if __name__ == "__main__":
    if importlib.util.find_spec("pyscf"):
        casscf()
    table("case | orbitals | ms beyond the solve", map(overhead, ["h4_chain", "n2_cas66_r1.1", "h10_chain", "n2_631g"]))
