"""Holds --method auto against the better of the two methods, over seeded problems. Started by bench/run."""

import os
import random
import statistics
import sys
from collections.abc import Iterator

from running import active_space, run, run_section, spelled, table

PROBLEMS = 30
METHODS = ["boundary-point", "interior-point"]

# A problem is drawn again if --dry-run expects more than this of both methods.
MOST_SECONDS = 6

# Each with its orbitals and electrons.
MOLECULES = [
    ("h2o_631g", 13, 10),
    ("h2o_631g_stretched", 13, 10),
    ("n2_631g", 16, 10),
    ("o2_ccpvdz", 26, 12),
    ("h10_chain", 10, 10),
    ("anthracene_pi", 14, 14),
    ("h2co_cas1010", 10, 10),
    ("feo_cas1214", 14, 12),
    ("mn2o_cas1010", 10, 10),
]
ACTIVE_ORBITALS = range(6, 13)
LATTICES = [("6", 6), ("8", 8), ("10", 10), ("12", 12), ("2x4", 8), ("2x5", 10), ("3x4", 12)]
CONDITIONS = ["DQG"] * 3 + ["DQGT2p"] * 4 + ["DQGT1", "DQGT1T2p"]


def lattice(draw: random.Random) -> list[object]:
    shape, sites = draw.choice(LATTICES)
    electrons = sites - 2 * draw.randint(0, 1)
    boundary = draw.choice(["periodic", "open"])
    return ["--hubbard", shape, "--u", draw.choice([2, 4, 8, 16]), "--nelec", electrons, "--boundary", boundary]


def problem(seed: int) -> list[object]:
    draw = random.Random(seed)
    words = lattice(draw) if draw.random() < 0.2 else active_space(draw, MOLECULES, ACTIVE_ORBITALS)
    words += ["--spin", draw.choice([0, 0, 0, 1, 1, 2, 3]), "--conditions", draw.choice(CONDITIONS)]
    return [*words, "--tolerance", draw.choice([1e-3, 1e-4, 1e-5, 1e-6, 1e-6])]


def within_reach(first_seed: int) -> Iterator[tuple[int, list[object]]]:
    for seed in range(first_seed, sys.maxsize):
        words = problem(seed)
        sizes = (run("solve", *words, "--method", method, "--dry-run", may_refuse=True) for method in METHODS)
        if any(size and size["typical_seconds"] <= MOST_SECONDS for size in sizes):
            yield seed, words


def choice() -> None:
    """BENCH_SEED sets the first seed. A method is stopped once it has taken longer than the choice."""
    ratios: list[float] = []

    def row(seed: int, words: list[object]) -> list[object]:
        chosen = run("solve", *words)
        limit = ["--time-limit", chosen["wall"] + 1]
        others = [run("solve", *words, "--method", method, *limit, may_stop=True) for method in METHODS]
        finished = [result["wall"] for result in others if result["status"] == "converged"]
        ratios.append(chosen["wall"] / min(finished, default=chosen["wall"]))
        times = [f"{result['wall']:.1f}" if result["status"] == "converged" else "more" for result in others]
        return [seed, f"`{spelled(words)}`", chosen["method"], f"{chosen['wall']:.1f}", *times, f"{ratios[-1]:.2f}"]

    problems = within_reach(int(os.environ.get("BENCH_SEED", "0")))
    headings = "seed | problem | ended by | seconds | boundary point | interior point | ratio"
    table(headings, (row(*next(problems)) for _ in range(PROBLEMS)))
    print(
        f"\nauto / better: at most {max(ratios):.2f}, and {statistics.geometric_mean(ratios):.2f} in the geometric mean"
    )


if __name__ == "__main__":
    run_section(choice)
