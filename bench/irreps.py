"""The error of the bound for the lowest state of each irrep, and how well the warning of a loose one tells."""

from running import Result, data, run, run_section, table

T2_PRIME = ["--conditions", "DQGT2p", "--tolerance", "1e-3"]

# An irrep counts as loose if it adds more than this, in mEh, to the error of the lowest state of its spin.
LOOSE = 10

CASES = [
    ("h2co_cas1010", [0, 1], [1, 2, 3, 4]),
    ("n2_cas108", [0, 1], [1, 2, 4, 5, 6, 8]),
    ("o2_cas128", [0, 1], [1, 2, 4, 5, 8]),
    ("ch2_sto3g", [0, 1], [1, 2, 3, 4]),
    ("h2o_631g", [0], [1, 2, 3, 4]),
    ("n2_cas66_r2.0", [0, 1], [1, 5, 6, 8]),
    ("naphthalene_pi", [0, 1], [1, 2, 3, 4]),
    ("h6_chain", [0, 1], [1, 5]),
    ("h10_chain", [0], [1, 5]),
]


def error(result: Result) -> float:
    return float(1e3 * (result["lower_bound"] - result["fci_energy"]))


def irreps() -> None:
    rows = []
    verdicts = []
    for name, spins, labels in CASES:
        for spin in spins:
            results = [run("solve", data(name), "--spin", spin, "--irrep", own, "--fci", *T2_PRIME) for own in labels]
            lowest = min(results, key=lambda result: float(result["fci_energy"]))
            for result in results:
                is_warned = result.get("irrep_loose", False)
                verdicts.append((error(lowest) - error(result) > LOOSE, is_warned))
                height = f"{1e3 * (result['fci_energy'] - lowest['fci_energy']):.0f}"
                figures = [f"{error(result):.1f}", "loose" if is_warned else "", f"{result['solve_seconds']:.0f}"]
                rows.append([name, spin, result["irrep"], height, *figures])
    table("case | S | irrep | above the lowest | bound - FCI | warning | seconds", rows)
    counts = [[kind, verdicts.count((kind, True)), verdicts.count((kind, False))] for kind in (True, False)]
    table(f"adds over {LOOSE} mEh | warned | not warned", counts)


if __name__ == "__main__":
    run_section(irreps)
