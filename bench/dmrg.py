"""Error against CPU time: our bound from below, and CheMPS2 from above. Draws docs/dmrg.svg. Started by bench/run."""

import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import matplotlib.pyplot as plt
from localise import localise
from running import ROOT, data, run, run_section, table

# CPU seconds, and the energy minus the near-exact one in mEh.
Curve = list[tuple[float, float]]

# DMRG is stopped once it is this close, in mEh, or has had so many seconds.
CLOSE = 2
LONGEST = 240


@dataclass
class Case:
    name: str
    near_exact: float
    localised: bool
    # The point group by CheMPS2's number, and the orbitals of each irrep in its order.
    group: int
    orbitals: list[int]


CASES = [
    Case("n2_ccpvdz", -109.2770, localised=False, group=7, orbitals=[6, 1, 3, 3, 1, 6, 3, 3]),
    Case("pentacene_pi", -831.40568, localised=True, group=0, orbitals=[22]),
]


def from_below(case: Case) -> Curve:
    words = ["solve", data(case.name), "--conditions", "DQGT2p", "--tolerance", "1e-3", "--threads", "1"]
    results = [run(*words, "--max-iterations", limit, may_stop=True) for limit in (180, 360, 10_000)]
    points = [(result["cpu"], 1000 * (result["lower_bound"] - case.near_exact)) for result in results]

    # A run that is stopped very early has large ranks to cool, and can take longer than one that gets further.
    return [point for k, point in enumerate(points) if all(point[0] < later[0] for later in points[k + 1 :])]


def layout(case: Case, integrals: Path) -> dict[str, object]:
    """The order of the orbitals and the starting determinant. Without them the first sweep alone takes minutes."""
    header = integrals.read_text().split("ISYM")[0]
    labels = re.findall(r"\d+", header.split("ORBSYM")[1])
    pairs = int(re.findall(r"NELEC=(\d+)", header)[0]) // 2
    if case.localised:
        return {"MOLCAS_FIEDLER": "TRUE", "MOLCAS_OCC": ",".join(["2,0"] * pairs)}

    # Each bonding irrep beside its antibonding partner, with the low orbitals of both where they meet.
    order: list[int] = []
    for place, irrep in enumerate("15263748"):
        own = [orbital for orbital, label in enumerate(labels) if label == irrep]
        order += own if place % 2 else reversed(own)
    occupations = ["2" if orbital < pairs else "0" for orbital in range(len(labels))]
    return {"MOLCAS_ORDER": ",".join(map(str, order)), "MOLCAS_OCC": ",".join(occupations)}


def chemps2_input(case: Case, integrals: Path) -> str:
    states = [50, 100, 200, 350, 500, 700, 1000, 1500]
    zeros = ",".join("0" for _ in case.orbitals)
    settings = {
        "FCIDUMP": integrals.name,
        "GROUP": case.group,
        "SWEEP_STATES": ",".join(map(str, states)),
        "SWEEP_ENERGY_CONV": ",".join("1e-4" for _ in states),
        "SWEEP_MAX_SWEEPS": ",".join("1" for _ in states),
        "SWEEP_NOISE_PREFAC": ",".join("0.03" for _ in states),
        "SWEEP_DVDSON_RTOL": ",".join("1e-1" if count == states[0] else "1e-3" for count in states),
        "NOCC": zeros,
        "NACT": ",".join(map(str, case.orbitals)),
        "NVIR": zeros,
        "SCF_ACTIVE_SPACE": "I",
        **layout(case, integrals),
    }
    return "".join(f"{key} = {value}\n" for key, value in settings.items())


def from_above(case: Case) -> Curve:
    """On one thread, so that the wall time stands for the CPU time."""
    curve: Curve = []
    with tempfile.TemporaryDirectory() as folder:
        integrals = Path(folder, "input.fcidump")
        if case.localised:
            localise(data(case.name), integrals)
        else:
            subprocess.check_output([sys.argv[1], "convert", data(case.name), "--output", integrals])
        Path(folder, "dmrg.in").write_text(chemps2_input(case, integrals))
        variables = {**os.environ, "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        start = time.perf_counter()
        command = ["chemps2", "--file=dmrg.in"]
        with subprocess.Popen(command, cwd=folder, env=variables, stdout=subprocess.PIPE, text=True) as process:
            assert process.stdout is not None
            for line in process.stdout:
                if found := re.search(r"Minimum energy\s+= (\S+)", line):
                    curve.append((time.perf_counter() - start, 1000 * (float(found[1]) - case.near_exact)))
                    if curve[-1][1] < CLOSE or curve[-1][0] > LONGEST:
                        process.kill()
                        break
    if not curve:
        sys.exit(f"CheMPS2 printed no energy for {case.name}.")
    return curve


def draw(curves: dict[str, tuple[Curve, Curve]]) -> None:
    plt.rcParams["svg.fonttype"] = "none"
    figure, panels = plt.subplots(1, len(curves), figsize=(9, 3.6), sharey=True, layout="constrained")
    for panel, (name, (below, above)) in zip(panels, curves.items(), strict=True):
        panel.plot(*zip(*above, strict=True), "s-", label="DMRG (CheMPS2), from above")
        panel.plot(*zip(*below, strict=True), "o-", label="DQGT2p, certified from below")
        panel.axhline(0, color="grey", linewidth=0.8)
        panel.set(title=name, xlabel="CPU seconds", xscale="log", xlim=(4, 300), ylim=(-20, 20))
        panel.set_xticks([10, 30, 100, 300], labels=["10", "30", "100", "300"])
    panels[0].set_ylabel("energy − near-exact energy (mEh)")
    panels[0].legend(loc="lower right")
    figure.savefig(ROOT / "docs" / "dmrg.svg", metadata={"Date": None, "Creator": None})


def dmrg() -> None:
    def listed(curve: Curve) -> str:
        return ", ".join(f"{error:+.1f} ({seconds:.0f} s)" for seconds, error in curve[-3:])

    curves = {case.name: (from_below(case), from_above(case)) for case in CASES}
    rows = [[name, listed(below), listed(above)] for name, (below, above) in curves.items()]
    table("case | our bound, mEh | CheMPS2, mEh", rows)
    draw(curves)


if __name__ == "__main__":
    run_section(dmrg)
