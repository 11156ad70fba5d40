"""Checks the installed v2rdm against outside programs. Run by .ci/run, in a folder that holds a copy of data/."""

import json
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import h5py
import numpy as np


def v2rdm(words: str, **variables: str) -> list[dict[str, Any]]:
    output = subprocess.check_output(["v2rdm", *words.split(), "--json"], text=True, env={**os.environ, **variables})
    return [json.loads(line) for line in output.splitlines()]


def agree(what: str, ours: float, theirs: float, tolerance: float) -> None:
    print(f"{what}: {ours:.9f} against {theirs:.9f}")
    if not abs(ours - theirs) <= tolerance:
        raise SystemExit(f"They differ by more than {tolerance}.")


def csdp() -> None:
    for problem in ("data/h4_chain.fcidump --spin 1", "data/n2_cas66_r1.1.fcidump --conditions DQGT1T2p"):
        [result] = v2rdm(f"solve {problem} --tolerance 1e-7 --export-sdpa problem.dat-s")
        output = subprocess.check_output(["csdp", "problem.dat-s"], text=True)
        [objective] = re.findall(r"Dual objective value: (\S+)", output)
        agree(f"CSDP, {problem}", result["energy"], result["sdpa_constant"] + float(objective), 1e-6)


def saved_results() -> None:
    for problem in (
        "solve data/nh2_sto3g.fcidump",
        "solve --hubbard 2x3 --u 4",
        "fci data/h4_chain.fcidump --field 0.1,0.3,0.2",
    ):
        [result] = v2rdm(f"{problem} --save result.h5")
        with h5py.File("result.h5") as file:
            h1, h2, constant = file["problem/h1"][()], file["problem/h2"][()], file["problem"].attrs["constant"]
            rdm = {name: dataset[()] for name, dataset in file["rdm"].items()}
        forms = (
            [(rdm["dm1_so"], rdm["dm2_so"])]
            if "dm1_so" in rdm
            else [
                (rdm["dm1"], rdm["dm2"]),
                (
                    rdm["dm1a"] + rdm["dm1b"],
                    rdm["dm2aa"] + rdm["dm2bb"] + rdm["dm2ab"] + rdm["dm2ab"].transpose(2, 3, 0, 1),
                ),
            ]
        )
        for dm1, dm2 in forms:
            agree(
                f"h5py, {problem}",
                result["energy"],
                constant + (np.einsum("pq,qp", h1, dm1) + np.einsum("pqrs,pqrs", h2, dm2) / 2).real,
                1e-9,
            )


def own_rdms() -> None:
    """A file that h5py writes, compressed and with Python's own types, must open."""
    [result] = v2rdm("fci data/nh2_sto3g.fcidump --save result.h5")
    with h5py.File("result.h5") as source, h5py.File("own.h5", "w") as own:
        for name in ("problem/h1", "problem/h2", "rdm/dm1a", "rdm/dm1b", "rdm/dm2aa", "rdm/dm2ab", "rdm/dm2bb"):
            own.create_dataset(name, data=source[name][()], compression="gzip")
        own["problem"].attrs.update(kind="restricted", constant=float(source["problem"].attrs["constant"]), ms2=1)
        own.create_group("result").attrs.update(spin=0.5, ms=0.5)
    [analysis] = v2rdm("analyze own.h5")
    agree("analyze of a file from h5py", analysis["energy"], result["energy"], 1e-9)


def chemps2() -> None:
    convert = "v2rdm convert data/n2_ccpvdz_all.fcidump.gz --frozen 4 --active 6 --output cas.fcidump"
    subprocess.check_call(convert.split())
    Path("dmrg.in").write_text(
        "FCIDUMP = cas.fcidump\nGROUP = 7\nSWEEP_STATES = 100\nSWEEP_ENERGY_CONV = 1e-10\nSWEEP_MAX_SWEEPS = 20\n"
        "SWEEP_NOISE_PREFAC = 0.0\nSWEEP_DVDSON_RTOL = 1e-8\n"
        "NOCC = 0,0,0,0,0,0,0,0\nNACT = 1,0,1,1,0,1,1,1\nNVIR = 0,0,0,0,0,0,0,0\n"
    )
    output = subprocess.check_output(["chemps2", "--file=dmrg.in"], text=True)
    lowest = min(map(float, re.findall(r"Minimum energy encountered during all instructions = (\S+)", output)))
    agree("CheMPS2 on a converted file", v2rdm("fci cas.fcidump")[0]["energy"], lowest, 1e-7)


def dmrg_brackets() -> None:
    """The upper side by the real chemps2, for any state: never below FCI, close to it, and with no file left behind."""
    with tempfile.TemporaryDirectory() as folder:
        for problem in (
            "data/h10_chain.fcidump",
            "data/naphthalene_pi.fcidump --spin 1",
            "data/nh2_sto3g.fcidump",
            "data/n2_cas108.fcidump --irrep 6",
            "data/o2_cas128.fcidump --spin 0 --irrep 5",
            # Its energy is positive, so a state of norm zero in the start would show.
            "--hubbard 2x4 --u 8 --nelec 11 --spin 1.5 --boundary open,antiperiodic",
        ):
            [exact] = v2rdm(f"fci {problem}")
            [result] = v2rdm(f"solve {problem} --bracket --upper dmrg --conditions DQG --time-limit 600", TMPDIR=folder)
            agree(f"DMRG, {problem}", result["upper_bound"], exact["energy"], 1e-3)
            if result["upper_bound_method"] != "dmrg" or result["upper_bound"] < exact["energy"] - 1e-10:
                raise SystemExit("That is no upper bound by DMRG.")
        if os.listdir(folder):
            raise SystemExit("Files were left behind.")


def dmrg_in_other_units() -> None:
    """Its thresholds are absolute, and its line for the minimum of a sweep starts from 1e8."""
    for t in (1e-3, 1e7):
        problem = f"--hubbard 8 --t {t} --u {7 * t} --nelec 11"
        [exact] = v2rdm(f"fci {problem}")
        [result] = v2rdm(f"solve {problem} --bracket --upper dmrg --conditions DQG --max-iterations 500")
        agree(f"DMRG, {problem}", result["upper_bound"] / t, exact["energy"] / t, 1e-3)
        if result["upper_bound_method"] != "dmrg" or result["upper_bound"] < exact["energy"] - 1e-10 * t:
            raise SystemExit("That is no upper bound by DMRG.")


def peak_memory() -> None:
    """The estimate of a dry run against what the system has seen."""
    for line in (
        "solve data/h2o_631g.fcidump --spin 1 --conditions DQGT2p --tolerance 1e-3 --max-iterations 120",
        "solve --hubbard 8x6 --u 4 --tolerance 1e-2 --max-iterations 20 --save lattice.h5",
    ):
        [estimate] = v2rdm(f"{line} --dry-run")
        with subprocess.Popen(["v2rdm", *line.split(), "--quiet"], stdout=subprocess.DEVNULL) as child:
            peak = 1024 * os.wait4(child.pid, 0)[2].ru_maxrss
        print(f"{line}: {peak >> 20} MiB, estimated {estimate['memory_bytes'] >> 20}")
        if estimate["memory_bytes"] < 0.9 * peak:
            raise SystemExit("The estimate is too low.")


def launcher_words() -> list[str]:
    return ["mpirun", "-n", "2", "--oversubscribe", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]


def failing_rank() -> None:
    """Rank 0 fails at once, with a missing file or at its limit. Rank 1 starts late, and must still get to finish."""
    late = 'sleep $((3 * OMPI_COMM_WORLD_RANK)); exec v2rdm "$@" --shard auto'
    for code, inputs in ((2, "missing"), (3, "data/h6_chain.fcidump --max-iterations 100 --method boundary-point")):
        grid = f"solve {inputs} data/dialects/commas.fcidump --results failing{code} --json".split()
        environment = {**os.environ, "TERM": "xterm"}
        output = subprocess.check_output([*launcher_words(), "sh", "-c", late, "sh", *grid], text=True, env=environment)
        statuses = [json.loads(line)["status"] for line in output.splitlines()]
        merged = subprocess.run(["v2rdm", *grid, "--resume"], capture_output=True, check=False)
        print(f"Open MPI: {statuses}, and the final call ends with {merged.returncode}")
        if "\x1b" in output or statuses[1:] != ["converged"] or merged.returncode != code:
            raise SystemExit("A rank was cancelled, wrote escapes, or its failure was lost.")


def killed_rank() -> None:
    grid = "solve --hubbard 10 --u 1,2,3,4,5,6,7,8 --threads 1 --quiet --results shards"
    launcher = launcher_words()
    rank = f'echo $$ > "rank$OMPI_COMM_WORLD_RANK.pid"; exec v2rdm {grid} --shard auto'
    with subprocess.Popen([*launcher, "sh", "-c", rank], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as job:
        while not (list(Path("shards").glob("*.json")) and Path("rank1.pid").exists()) and job.poll() is None:
            time.sleep(0.01)
        os.kill(int(Path("rank1.pid").read_text()), signal.SIGKILL)
    before = [json.loads(path.read_text()) for path in Path("shards").glob("*.json")]
    done = [run for run in before if run["status"] == "converged"]
    subprocess.check_call([*launcher, "v2rdm", *grid.split(), "--shard", "auto", "--resume"], stdout=subprocess.DEVNULL)
    kept = [json.loads(path.read_text()) for path in Path("shards").glob("*.json")]
    merged = v2rdm(f"{grid} --resume")
    print(f"Open MPI: {len(done)} runs before the kill, {len(merged)} merged")
    if not (
        0 < len(done) < 8
        and [run["u"] for run in merged] == list(range(1, 9))
        and all(run in merged for run in done + kept)
    ):
        raise SystemExit("The resumed grid is incomplete, or repeated finished runs.")
    agree("the merged U = 4", merged[3]["energy"], -6.292181633, 1e-6)


of_dmrg = (chemps2, dmrg_brackets, dmrg_in_other_units)
for check in (csdp, saved_results, own_rdms, *of_dmrg, peak_memory, failing_rank, killed_rank):
    check()
