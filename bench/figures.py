"""Runs the published program and prints one table. Started by bench/run."""

import json
import math
import statistics
import subprocess
import tempfile
from pathlib import Path

from running import DATA, Result, data, run, run_section, table


def fastest(count: int, *words: object) -> Result:
    return min((run(*words) for _ in range(count)), key=lambda result: float(result["solve_seconds"]))


def speed() -> None:
    rows, ratios = [], []
    for case in json.loads((DATA / "speed.json").read_text()):
        name = case["input"][0].removesuffix(".fcidump")
        ours = fastest(3, "solve", data(name), "--spin", case["spin"], "--method", "boundary-point", "--threads", 1)
        ratios.append(case["peer_seconds"] / ours["solve_seconds"])
        cut = "" if case["peer_converged"] else "> "
        rows.append(
            [
                name,
                ours["norb"],
                ours["iterations"],
                f"{ours['solve_seconds']:.2f}",
                f"{ours['energy'] - ours['lower_bound']:.0e}",
                f"{cut}{case['peer_seconds']:.0f}",
                f"{cut}{ratios[-1]:.0f}",
            ]
        )
    table("case | orbitals | iterations | seconds | energy − bound | peer's seconds | ratio", rows)
    print(f"\ngeometric mean of the ratios: {statistics.geometric_mean(ratios):.0f}")
    whole = statistics.median(run("solve", data("h2o_sto3g"))["wall"] for _ in range(11))
    print(f"whole process, h2o_sto3g: {whole:.2f} s")


def phases() -> None:
    parts = ["setup", "projection", "linear_solve", "acceleration", "metric", "certificate", "other"]

    def row(name: str, spin: int, conditions: str, tolerance: float) -> list[object]:
        problem = [data(name), "--spin", spin, "--conditions", conditions, "--tolerance", tolerance]
        result = run("solve", *problem, "--threads", 1)
        shares = (result["phase_seconds"][part] / result["solve_seconds"] for part in parts)
        return [name, spin, conditions, *(f"{100 * share:.0f} %" for share in shares)]

    two_index = [row(name, 0, "DQG", 1e-6) for name in ("n2_ccpvdz", "pentacene_pi")]
    states = [("pentacene_pi", 0), ("feo_cas1214", 1), ("o2_ccpvdz", 1)]
    three_index = [row(name, spin, "DQGT2p", 1e-3) for name, spin in states]
    table("case | S | conditions | " + " | ".join(parts), two_index + three_index)


def threads() -> None:
    def row(name: str, repeats: int) -> list[object]:
        times = [
            [run("solve", data(name), "--threads", count)["solve_seconds"] for count in (1, 2)] for _ in range(repeats)
        ]
        one, two = (float(statistics.median(column)) for column in zip(*times, strict=True))
        return [name, f"{one:.2f}", f"{two:.2f}", f"{one / two:.2f}"]

    table("case | 1 thread (s) | 2 threads (s) | ratio", [row("n2_ccpvdz", 9), row("h20_chain", 3)])


def chains() -> None:
    results = {
        n: (tolerance, run("solve", data(f"h{n}_chain"), "--tolerance", tolerance))
        for n, tolerance in ((10, 1e-6), (20, 1e-6), (30, 1e-5), (50, 1e-4))
    }
    each = {
        n: sum(result["phase_seconds"][part] for part in ("projection", "linear_solve", "acceleration"))
        / result["iterations"]
        for n, (_, result) in results.items()
    }
    table(
        "chain | tolerance | energy | bound | iterations | seconds | ms per iteration | peak MiB",
        (
            [
                f"H{n}",
                f"{tolerance:.0e}",
                f"{r['energy']:.6f}",
                f"{math.floor(r['lower_bound'] * 1e6) / 1e6:.6f}",
                r["iterations"],
                f"{r['solve_seconds']:.1f}",
                f"{1000 * each[n]:.2f}",
                f"{r['peak']:.0f}",
            ]
            for n, (tolerance, r) in results.items()
        ),
    )
    for name, values in (
        ("time per iteration", list(each.values())),
        ("memory", [result["peak"] for _, result in results.values()]),
    ):
        steps = [
            math.log(b / a) / math.log(m / n)
            for a, b, n, m in zip(values, values[1:], results, list(results)[1:], strict=False)
        ]
        print(f"exponents of {name}, step by step: " + ", ".join(f"{step:.1f}" for step in steps))


def accuracy() -> None:
    sets = ["DQG", "DQGT1", "DQGT2", "DQGT1T2p"]
    names = [
        "h4_chain",
        "h6_chain",
        "lih_sto3g",
        "n2_cas66_r1.1",
        "n2_cas66_r2.0",
        "h2o_sto3g",
        "nh2_sto3g",
        "ch2_sto3g",
        "o2_cas128",
        "n2_sto3g",
        "h10_chain",
        "naphthalene_pi",
    ]

    def row(name: str) -> list[object]:
        exact = run("fci", data(name))
        results = (run("solve", data(name), "--conditions", conditions) for conditions in sets)
        return [
            name,
            exact["spin"],
            *(f"{1000 * (r['energy'] - exact['energy']):.3f} ({r['solve_seconds']:.1f} s)" for r in results),
        ]

    table("case | S | " + " | ".join(sets), map(row, names))


def sized(cases: list[tuple[str, str]]) -> None:
    def row(name: str, more: str) -> list[object]:
        r = run("solve", *(name.split() if name.startswith("--") else [data(name)]), *more.split())
        return [
            f"`{name} {more}`",
            r["method"],
            f"{r['energy']:.6f}",
            r["iterations"],
            f"{r['solve_seconds']:.1f}",
            f"{r['peak']:.0f}",
            f"{r['memory_bytes'] / 2**20:.0f}",
        ]

    table("problem | method | energy | iterations | seconds | peak MiB | estimated MiB", (row(*case) for case in cases))


def three_index() -> None:
    sized(
        [(name, "--conditions DQGT1T2p --tolerance 1e-4") for name in ("h2o_631g", "anthracene_pi")]
        + [("--hubbard 4x4 --u 8", f"--conditions {conditions}") for conditions in ("DQG", "DQGT1", "DQGT1T2p")]
        + [("h6_chain", f"--conditions DQG+D{order}") for order in (3, 4)]
    )


def workflows() -> None:
    with tempfile.TemporaryDirectory() as folder:
        saved, cas = f"{folder}/result.h5", [data("n2_ccpvdz_all"), "--frozen", 4, "--active", 6, "--optimize-orbitals"]
        jobs: list[tuple[str, list[object]]] = [
            ("v2RDM-CASSCF(6,6) of n2_ccpvdz_all", ["solve", *cas]),
            ("CASSCF(6,6) of the same by FCI", ["fci", *cas]),
            (
                "FCI of `--hubbard 8 --u 4`, saving RDMs to order 4",
                ["fci", "--hubbard", 8, "--u", 4, "--save", saved, "--rdm-order", 4],
            ),
            ("`analyze` of that file", ["analyze", saved]),
            ("DQG of h10_chain, saved", ["solve", data("h10_chain"), "--save", saved]),
            ("`analyze --audit` of that file", ["analyze", saved, "--audit"]),
            ("FCI of h10_chain, saved", ["fci", data("h10_chain"), "--save", saved]),
            ("`analyze --audit` of that file", ["analyze", saved, "--audit"]),
        ]
        results = ((name, run(*words)) for name, words in jobs)
        table(
            "job | outcome | process seconds | peak MiB",
            (
                [
                    name,
                    r["audit"]["verdict"] if "audit" in r else f"{r['energy']:.7f}",
                    f"{r['wall']:.1f}",
                    f"{r['peak']:.0f}",
                ]
                for name, r in results
            ),
        )


def fci() -> None:
    """Both stop at the residual that is DETCI's default. They run in turn, and the best of five counts."""
    residual = 1e-4
    system = json.loads((DATA / "systems.json").read_text())["h2o_631g"]
    script = "\n".join(
        [
            "import time",
            "memory 4 gb",
            "molecule {",
            *system["geometry_angstrom"],
            "}",
            "set basis 6-31g",
            "set scf_type pk",
            "set d_convergence 1e-10",
            f"set detci r_convergence {residual}",
            "scf, reference = energy('scf', return_wfn=True)",
            "start = time.perf_counter()",
            "exact = energy('fci', ref_wfn=reference)",
            "print(exact, time.perf_counter() - start)",
        ]
    )

    def detci(count: int) -> tuple[float, float]:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "input.dat").write_text(script)
            printed = subprocess.check_output(["psi4", "-n", str(count), "input.dat"], cwd=folder, text=True)
        energy, seconds = printed.split()[-2:]
        return float(seconds), float(energy)

    def row(count: int) -> list[object]:
        words = ["fci", data("h2o_631g"), "--irrep", 1, "--tolerance", residual, "--threads", count]
        turns = [(detci(count), run(*words)) for _ in range(5)]
        seconds, energy = min(theirs for theirs, _ in turns)
        ours = min((result for _, result in turns), key=lambda result: float(result["wall"]))
        return [
            count,
            f"{ours['wall']:.2f}",
            f"{seconds:.2f}",
            f"{seconds / ours['wall']:.1f}",
            f"{abs(ours['energy'] - energy):.0e}",
        ]

    table("threads | whole process (s) | DETCI alone (s) | ratio | energies differ by", map(row, (1, 2)))


def casscf() -> None:
    geometry = ["C 0 0 0", "O 0 0 1.205", "H 0 0.943 -0.587", "H 0 -0.943 -0.587"]
    script = [
        "import time",
        "memory 4 gb",
        "molecule {",
        *geometry,
        "}",
        "set basis cc-pvtz",
        "set scf_type pk",
        "set restricted_docc [4, 0, 0, 2]",
        "set active [2, 0, 2, 0]",
        "scf, reference = energy('scf', return_wfn=True)",
        "fcidump(reference, 'h2co.fcidump')",
        "start = time.perf_counter()",
        "print(energy('casscf', ref_wfn=reference), time.perf_counter() - start)",
    ]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.dat").write_text("\n".join(script))
        printed = subprocess.check_output(["psi4", "-n", "2", "input.dat"], cwd=folder, text=True)
        energy, seconds = map(float, printed.split()[-2:])
        space = ["--frozen", "1-4,65,66", "--active", "5,6,47,48", "--optimize-orbitals"]
        ours = run("fci", f"{folder}/h2co.fcidump", *space)
    times = [ours["solve_seconds"], ours["wall"], seconds]
    row = [*(f"{value:.1f}" for value in times), f"{abs(ours['energy'] - energy):.0e}"]
    table("seconds | with reading the file | Psi4's seconds | energies differ by", [row])


if __name__ == "__main__":
    run_section(speed, phases, threads, chains, accuracy, three_index, workflows, fci, casscf)
