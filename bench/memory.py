"""Holds the estimate of --dry-run against the peak memory, over seeded problems. Started by bench/run."""

import os
import random
import statistics
import sys
from collections.abc import Iterator

from running import ROOT, active_space, run, run_section, spelled, table

PROBLEMS = 60
CHECKPOINT = ROOT / "artifacts" / "sweep.h5"

# The most by which an estimate may be low, as a share of the peak.
ALLOWED_SHORTFALL = 0.1

# A problem is drawn again unless its estimates lie within these.
LEAST_MIB = 110
MOST_MIB = 2500
MOST_SECONDS = 8

# A run that has not converged by then is stopped, which takes as much memory as a proof.
TIME_LIMIT = 10

# Each with its orbitals and electrons.
MOLECULES = [
    ("h2o_631g", 13, 10),
    ("n2_631g", 16, 10),
    ("n2_ccpvdz_all", 28, 14),
    ("o2_ccpvdz", 26, 12),
    ("h20_chain", 20, 20),
    ("h30_chain", 30, 30),
    ("anthracene_pi", 14, 14),
    ("pentacene_pi", 22, 22),
    ("mn2o_cas1010", 10, 10),
]
ACTIVE_ORBITALS = range(5, 31)
LATTICES = [(12,), (16,), (24,), (2, 6), (3, 4), (4, 4), (4, 6), (6, 6), (8, 8)]
CONDITIONS = ["DQG"] * 3 + ["DQGT2p"] * 6 + ["DQ", "DQGT1", "DQGT2", "DQGT1T2p", "3POS", "DQG+D3", "DQG+D4"]


def lattice(draw: random.Random) -> list[object]:
    lengths = draw.choice(LATTICES)
    sites = lengths[0] * (lengths[1] if len(lengths) > 1 else 1)
    electrons = sites - 2 * draw.randint(0, sites // 6)
    boundary = draw.choice(["periodic", "periodic", "open"])
    shape = "x".join(map(str, lengths))
    return ["--hubbard", shape, "--u", draw.choice([2, 4, 8]), "--nelec", electrons, "--boundary", boundary]


def problem(seed: int) -> list[object]:
    draw = random.Random(seed)
    words = lattice(draw) if draw.random() < 0.2 else active_space(draw, MOLECULES, ACTIVE_ORBITALS)
    words += ["--conditions", draw.choice(CONDITIONS), "--tolerance", draw.choice([1e-2, 1e-3, 1e-3, 1e-5])]
    words += ["--method", draw.choice(["boundary-point"] * 5 + ["interior-point"])]
    spins: list[list[object]] = [["--spin", spin] for spin in (0, 0, 0, 1, 1, 2, "any")]
    spins += [["--spin", 1, "--spin-conditions", "trace"], ["--spin", "any", "--field", "0.01,0.02,0"]]
    words += draw.choice(spins)
    if draw.random() < 0.3:
        words += ["--no-symmetry"]
    if draw.random() < 0.15:
        words += ["--checkpoint", CHECKPOINT]
    return words


def within_reach(first_seed: int) -> Iterator[tuple[int, list[object]]]:
    for seed in range(first_seed, sys.maxsize):
        words = problem(seed)
        size = run("solve", *words, "--dry-run", may_refuse=True)
        if size and LEAST_MIB <= size["memory_bytes"] / 2**20 <= MOST_MIB and size["typical_seconds"] <= MOST_SECONDS:
            yield seed, words


def memory_sweep() -> None:
    """BENCH_SEED sets the first seed."""
    ratios: list[float] = []

    def row(seed: int, words: list[object]) -> list[object]:
        estimate = run("solve", *words, "--dry-run")["memory_bytes"] / 2**20
        result = run("solve", *words, "--time-limit", TIME_LIMIT, may_stop=True)
        CHECKPOINT.unlink(missing_ok=True)
        ratios.append(estimate / result["peak"])
        return [seed, f"`{spelled(words)}`", f"{result['peak']:.0f}", f"{estimate:.0f}", f"{ratios[-1]:.2f}"]

    problems = within_reach(int(os.environ.get("BENCH_SEED", "0")))
    table("seed | problem | peak MiB | estimated MiB | ratio", (row(*next(problems)) for _ in range(PROBLEMS)))
    print(f"\nestimate / peak: {min(ratios):.2f} to {max(ratios):.2f}, with the median {statistics.median(ratios):.2f}")
    if min(ratios) < 1 - ALLOWED_SHORTFALL:
        sys.exit("An estimate is too low.")


if __name__ == "__main__":
    run_section(memory_sweep)
