"""The tables of docs/performance.md on T2' beyond the reach of FCI. Started by bench/run."""

import itertools
import math

from running import Result, data, run, run_section, table

T2_PRIME = ["--conditions", "DQGT2p", "--tolerance", "1e-3"]


def frontier() -> None:
    def row(name: str) -> list[object]:
        result = run("solve", data(name), *T2_PRIME)
        energies = [f"{result[key]:.5f}" for key in ("energy", "lower_bound")]
        costs = [f"{result[key]:.0f}" for key in ("solve_seconds", "peak")]
        return [name, result["norb"], *energies, result["iterations"], *costs]

    cases = ["n2_ccpvdz", "h20_chain", "pentacene_pi", "o2_ccpvdz", "h30_chain"]
    table("case | orbitals | energy | bound | iterations | seconds | peak MiB", map(row, cases))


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
    def row(name: str, spin: int) -> list[object]:
        result = run("solve", data(name), "--spin", spin, "--conditions", "DQGT2p", "--bracket")
        bounds = [result["lower_bound"], result["upper_bound"]]
        size = result.get("upper_bound_states") or result["upper_bound_determinants"]
        upper = [result["upper_bound_method"], size]
        width = f"{1000 * (bounds[1] - bounds[0]):.1f}"
        return [name, spin, *(f"{bound:.5f}" for bound in bounds), width, *upper, f"{result['solve_seconds']:.0f}"]

    cases = [("naphthalene_pi", 0), ("naphthalene_pi", 1), ("n2_ccpvdz", 0), ("o2_ccpvdz", 0), ("o2_ccpvdz", 1)]
    cases += [("h20_chain", 0), ("pentacene_pi", 0), ("pentacene_pi", 1)]
    headings = "case | S | lower | upper | width (mEh) | upper side | determinants or states | seconds"
    table(headings, itertools.starmap(row, cases))


if __name__ == "__main__":
    run_section(frontier, growth, lattice, brackets)
