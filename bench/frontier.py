"""The tables on T2' beyond the reach of FCI. Started by bench/run."""

import itertools
import math
import os
import statistics
import sys
from pathlib import Path

from running import Result, data, run, run_section, table

T2_PRIME = ["--conditions", "DQGT2p", "--tolerance", "1e-3"]
HEADINGS = "case | S | orbitals | bound | iterations | seconds | estimated | peak MiB | estimated"

# An integral file and a spin.
Job = tuple[str, int]


def further_files() -> list[str]:
    """Public integral files that the repository does not hold."""
    return [path for path in os.environ.get("BENCH_FILES", "").split(os.pathsep) if path]


def singlets() -> list[Job]:
    names = ["n2_ccpvdz", "h20_chain", "pentacene_pi", "h30_chain"]
    return [(path, 0) for path in [*map(data, names), *further_files()]]


def open_shells() -> list[Job]:
    cases = [("feo_cas1214", 1), ("feo_cas1214", 2), ("mn2o_cas1613", 2)]
    cases += [("h2o_631g", 1), ("pentacene_pi", 1), ("o2_ccpvdz", 1)]
    return [(data(name), spin) for name, spin in cases]


def case_name(path: str) -> str:
    return Path(path).name.split(".fcidump")[0]


def solve(job: Job, *further: str, program: str | None = None) -> Result:
    path, spin = job
    return run("solve", path, "--spin", spin, *T2_PRIME, *further, program=program)


def frontier_row(job: Job, result: Result) -> list[object]:
    path, spin = job
    estimate = solve(job, "--dry-run")
    bound = math.floor(1e5 * result["lower_bound"]) / 1e5
    seconds = [f"{value:.1f}" for value in (result["wall"], estimate["typical_seconds"])]
    memory = [f"{value:.0f}" for value in (result["peak"], estimate["memory_bytes"] / 2**20)]
    return [case_name(path), spin, result["norb"], f"{bound:.5f}", result["iterations"], *seconds, *memory]


def frontier() -> None:
    table(HEADINGS, (frontier_row(job, solve(job)) for job in singlets() + open_shells()))


def compare(jobs: list[Job], other_program: str) -> None:
    ratios: list[float] = []

    def row(job: Job) -> list[object]:
        ours = solve(job)
        other = solve(job, program=other_program)
        ratios.append(other["wall"] / ours["wall"])
        gain = 1000 * (ours["lower_bound"] - other["lower_bound"])
        others = [f"{other['wall']:.1f}", f"{other['peak']:.0f}", f"{ratios[-1]:.2f}", f"{gain:+.2f}"]
        return [*frontier_row(job, ours), *others]

    table(f"{HEADINGS} | other's seconds | other's MiB | ratio | bound − other's (mEh)", map(row, jobs))
    print(f"\ngeometric mean of the ratios: {statistics.geometric_mean(ratios):.2f}")


def beside() -> None:
    """The same, with each case run again by the program that the third argument names."""
    compare(open_shells(), sys.argv[3])
    compare(singlets(), sys.argv[3])


def growth() -> None:
    """The same number of iterations for each chain, so that the ranks are comparable."""

    def iteration_seconds(result: Result) -> float:
        return float(result["solve_seconds"] / result["iterations"])

    limit = ["--conditions", "DQGT2p", "--tolerance", "1e-4", "--max-iterations", "450"]
    results = {n: run("solve", data(f"h{n}_chain"), *limit, may_stop=True) for n in (10, 20, 30)}
    rows = [[f"H{n}", f"{1000 * iteration_seconds(r):.1f}", f"{r['peak']:.0f}"] for n, r in results.items()]
    table("chain | ms per iteration | peak MiB", rows)
    for small, large in itertools.pairwise(results):
        time = math.log(iteration_seconds(results[large]) / iteration_seconds(results[small]), large / small)
        memory = math.log(results[large]["peak"] / results[small]["peak"], large / small)
        print(f"H{small} to H{large}: time grows with the exponent {time:.1f}, and memory with {memory:.1f}")


def lattice() -> None:
    """The published energies are VarBench's (Wu and others, Science 386, 296 (2024))."""

    def row(shape: str, electrons: int, u: int, boundary: str, published: float) -> list[object]:
        model = ["--hubbard", shape, "--nelec", electrons, "--u", u, "--boundary", boundary]
        tolerance = "1e-3" if shape == "4x4" else "1e-2"
        result = run("solve", *model, "--conditions", "DQGT2p", "--tolerance", tolerance)
        bound = math.floor(1000 * result["lower_bound"]) / 1000
        below = f"{100 * (bound / published - 1):.1f} %"
        costs = [f"{value:.0f}" for value in (result["wall"], result["peak"], result["memory_bytes"] / 2**20)]
        return [shape, electrons, u, f"{bound:.3f}", published, below, *costs]

    cases = [
        ("4x4", 10, 8, "periodic", -17.510),
        ("6x6", 24, 4, "periodic", -42.669),
        ("6x6", 36, 8, "periodic,antiperiodic", -18.974),
        ("8x8", 50, 4, "periodic", -72.344),
        ("8x8", 56, 8, "periodic", -47.954),
        ("10x10", 80, 4, "periodic", -111.35),
        ("12x12", 116, 4, "periodic", -159.68),
    ]
    headings = "lattice | electrons | U | bound | published | below it | seconds | peak MiB | estimated MiB"
    table(headings, itertools.starmap(row, cases))


def brackets() -> None:
    def row(path: str, spin: int) -> list[object]:
        result = run("solve", path, "--spin", spin, "--bracket")
        bounds = [result["lower_bound"], result["upper_bound"]]
        size = result.get("upper_bound_states") or result["upper_bound_determinants"]
        upper = [result["upper_bound_method"], size]
        width = f"{1000 * (bounds[1] - bounds[0]):.1f}"
        rounded = [f"{math.floor(1e5 * bounds[0]) / 1e5:.5f}", f"{math.ceil(1e5 * bounds[1]) / 1e5:.5f}"]
        return [case_name(path), spin, *rounded, width, *upper, f"{result['solve_seconds']:.0f}"]

    cases = [("n2_ccpvdz", 0), ("o2_ccpvdz", 0), ("o2_ccpvdz", 1)]
    cases += [("h20_chain", 0), ("pentacene_pi", 0), ("pentacene_pi", 1)]
    headings = "case | S | lower | upper | width (mEh) | upper side | determinants or states | seconds"
    jobs = [(data(name), spin) for name, spin in cases] + [(path, 0) for path in further_files()]
    table(headings, itertools.starmap(row, jobs))


if __name__ == "__main__":
    run_section(frontier, beside, growth, lattice, brackets)
