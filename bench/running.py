"""Runs the published program, and prints tables. The program is the first argument of the script."""

import json
import os
import random
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

Result = dict[str, Any]
ROOT = Path(__file__).resolve().parent.parent
DATA = ROOT / "data"
BAD_INPUT = 2
NOT_CONVERGED = 3


def data(name: str) -> str:
    plain = DATA / (name.removesuffix(".fcidump") + ".fcidump")
    return str(plain) if plain.exists() else f"{plain}.gz"


def run(*words: object, program: str | None = None, may_stop: bool = False, may_refuse: bool = False) -> Result:
    """One run's JSON, with the wall time, the CPU time and the peak MiB of the whole process; empty if refused."""
    command = [program or sys.argv[1], *map(str, words), "--json"]
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    code = os.waitstatus_to_exitcode(status)
    if may_refuse and code == BAD_INPUT:
        return {}
    if code != 0 and not (may_stop and code == NOT_CONVERGED):
        sys.exit(f"{words} ended with exit code {code}: {output!r}")
    wall = time.perf_counter() - start
    cpu = usage.ru_utime + usage.ru_stime
    return {**json.loads(output), "wall": wall, "cpu": cpu, "peak": usage.ru_maxrss / 1024}


def active_space(draw: random.Random, molecules: list[tuple[str, int, int]], sizes: range) -> list[object]:
    """The arguments for a part of a molecule, given with its orbitals and electrons, that has pairs and holes."""
    name, orbitals, electrons = draw.choice(molecules)
    active = draw.randint(sizes[0], min(sizes[-1], orbitals))
    frozen = draw.randint(max(0, electrons // 2 - active + 2), min(electrons // 2 - 2, orbitals - active))
    return [data(name), "--frozen", frozen, "--active", active]


def spelled(words: Iterable[object]) -> str:
    """The arguments of a run, with each file by the name of its case."""
    return " ".join(os.path.basename(str(word)).split(".fcidump")[0] for word in words)


def table(headings: str, rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {headings} |\n|" + "---|" * len(headings.split(" | ")))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def run_section(*sections: Callable[[], None]) -> None:
    """Runs the function that the second argument of the script names."""
    by_name = {section.__name__.replace("_", "-"): section for section in sections}
    if sys.argv[2] not in by_name:
        sys.exit(f"Unknown section '{sys.argv[2]}'; the head of bench/run lists them.")
    by_name[sys.argv[2]]()
