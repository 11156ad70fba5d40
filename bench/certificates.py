"""What certificates cost, and how much of a bound the verifier loses. Started by bench/run."""

import multiprocessing
import statistics
import sys
import tempfile
from pathlib import Path

from frontier import T2_PRIME, case_name, further_files
from running import data, run, run_section, table
from v2rdm.verify import Verdict, read_fcidump, verify


def certificates() -> None:
    def row(name: str, words: list[object]) -> list[object]:
        with tempfile.TemporaryDirectory() as folder:
            proof, integrals = Path(folder, "proof.npz"), Path(folder, "integrals.fcidump")
            result = run("solve", *words, "--certificate", proof, "--save-fcidump", integrals)
            checked = run("-B", "-m", "v2rdm.verify", proof, integrals, program=sys.executable)
            megabytes = proof.stat().st_size / 1e6

        # That also holds the start of the process, the reading of the input, and the writing of the integrals.
        beside = result["wall"] - result["solve_seconds"]
        loss = result["lower_bound"] - checked["lower_bound"]
        seconds = [f"{value:.1f}" for value in (result["solve_seconds"], beside, checked["wall"])]
        return [name, result["norb"], *seconds, f"{checked['peak']:.0f}", f"{megabytes:.1f}", f"{loss:.0e}"]

    cases: dict[str, list[object]] = {
        "n2_ccpvdz, DQG": [data("n2_ccpvdz")],
        "h6_chain, 3POS": [data("h6_chain"), "--conditions", "3POS", "--tolerance", "1e-4"],
        "4x4 lattice": ["--hubbard", "4x4", "--u", 8, "--nelec", 10, *T2_PRIME],
        "feo_cas1214, S = 2": [data("feo_cas1214"), "--spin", 2, *T2_PRIME],
    }
    cases |= {case_name(path): [path, *T2_PRIME] for path in [data("n2_ccpvdz"), *further_files()]}
    headings = "case | orbitals | solve (s) | rest of the process (s) | verifier (s) | its peak MiB | file (MB) | loss"
    table(headings, (row(name, words) for name, words in cases.items()))


def check(proof: Path) -> tuple[str, Verdict, float]:
    verdict = verify(proof, *read_fcidump(proof.with_suffix(".fcidump")))
    return proof.stem, verdict, float(proof.with_suffix(".exact").read_text())


def of_sweep() -> None:
    """Verifies what the sweep has left in the folder that the third argument names."""
    losses: list[float] = []
    faults = 0
    with multiprocessing.Pool() as pool:
        for seed, verdict, exact in pool.imap_unordered(check, sorted(Path(sys.argv[3]).glob("*.npz"))):
            losses.append(verdict.claimed - verdict.lower_bound)
            is_above_fci = verdict.lower_bound > exact + 1e-13 * max(100, abs(exact))
            if is_above_fci or not verdict.confirmed:
                faults += 1
                print(f"seed {seed}: FCI has {exact!r}, and the verifier {verdict}", flush=True)
    row = [len(losses), faults, f"{statistics.median(losses):.0e}", f"{max(losses):.0e}"]
    table("certificates | faults | median loss | largest", [row])
    sys.exit(1 if faults else 0)


if __name__ == "__main__":
    run_section(certificates, of_sweep)
