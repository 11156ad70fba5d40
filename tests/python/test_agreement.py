"""The tool and the package take the same request, and report the same values."""

import json
import subprocess
import sys

import numpy as np
import pytest
from conftest import DATA

import v2rdm

WATER = str(DATA / "h2o_sto3g.fcidump")
METHYLENE = str(DATA / "ch2_sto3g.fcidump")
LADDER = v2rdm.Hubbard((2, 3), 4, t=0.5, t2=0.1, v=0.3, boundary=("open", "antiperiodic"))
SHELL = v2rdm.AtomicShell("p", [0.5, 0.25], 0.01)
CASES = {
    "a file": ("solve", WATER, {}, [WATER]),
    "a component": ("solve", METHYLENE, {"spin": 1, "ms": 0}, [METHYLENE, "--spin=1", "--ms=0"]),
    "a spin that follows M": ("solve", WATER, {"ms": 1, "symmetry": False}, [WATER, "--ms=1", "--no-symmetry"]),
    "listed orbitals": (
        "solve",
        WATER,
        {"frozen": [0, 1, 3], "active": [2, 4, 5, 6], "conditions": "DQGT2p", "method": "interior-point"},
        [WATER, "--frozen=1,2,4", "--active=3,5-7", "--conditions=DQGT2p", "--method=interior-point"],
    ),
    "workflows": (
        "solve",
        WATER,
        {"cas": (4, 4), "optimize_orbitals": True, "correlation": "ac0", "uncorrelated": 1},
        [WATER, "--cas=4,4", "--optimize-orbitals", "--correlation=ac0", "--uncorrelated=1"],
    ),
    "a refinement": (
        "solve",
        WATER,
        {"refine": True, "inner_orbitals": 6},
        [WATER, "--refine", "--inner-orbitals=6"],
    ),
    "a bracket": (
        "solve",
        WATER,
        {"bracket": True, "upper": "fci", "conditions": "DQG", "tolerance": 1e-4},
        [WATER, "--bracket", "--upper=fci", "--conditions=DQG", "--tolerance=1e-4"],
    ),
    "a lattice": (
        "solve",
        LADDER,
        {"nelec": 4, "spin": 0, "spin_conditions": "trace"},
        ["--hubbard=2x3", "--u=4", "--t=0.5", "--t2=0.1", "--v=0.3", "--boundary=open,antiperiodic"]
        + ["--nelec=4", "--spin=0", "--spin-conditions=trace"],
    ),
    "a shell": (
        "fci",
        SHELL,
        {"nelec": 2, "j": 2},
        ["--shell=p", "--slater=0.5,0.25", "--zeta=0.01", "--nelec=2", "--j=2"],
    ),
    "a field": ("fci", WATER, {"field": (0, 0.01, 0.02), "cas": (2, 2)}, [WATER, "--field=0,0.01,0.02", "--cas=2,2"]),
    "an irrep": ("fci", WATER, {"irrep": 2, "spin": "any"}, [WATER, "--irrep=2", "--spin=any"]),
}

# The tool's keys that are not attributes of that name. It counts orbitals from 1.
RENAMED = {"constant_energy": "ecore"}
COUNTED = {"frozen_orbitals", "active_orbitals"}
TIMES = {"solve_seconds", "phase_seconds"}


def tool(*words):
    command = [sys.executable, "-m", "v2rdm", *words, "--threads=1", "--json", "--quiet"]
    return json.loads(subprocess.run(command, capture_output=True, text=True, check=True).stdout)


@pytest.mark.filterwarnings("ignore::v2rdm.InputWarning")
@pytest.mark.parametrize("name", CASES)
def test_every_value_is_the_same_to_the_bit(name):
    verb, source, keywords, flags = CASES[name]

    result = getattr(v2rdm, verb)(source, threads=1, **keywords)
    printed = tool(verb, *flags)

    reported = {key: value for key, value in result._values.items() if key not in TIMES}
    assert reported == {key: printed[key] for key in reported}
    attributes = {key: RENAMED.get(key, key) for key in printed if hasattr(result, RENAMED.get(key, key))}
    assert len(attributes) > 10
    for key, attribute in attributes.items():
        expected = np.subtract(printed[key], 1) if key in COUNTED else printed[key]
        assert np.array_equal(np.ravel(getattr(result, attribute)), np.ravel(expected)), key


def test_an_estimate_is_the_dry_run():
    estimate = v2rdm.estimate(METHYLENE, conditions="DQGT2p", tolerance=1e-3, threads=1)
    printed = tool("solve", METHYLENE, "--conditions=DQGT2p", "--tolerance=1e-3", "--dry-run")

    assert vars(estimate) == {key: printed[key] for key in vars(estimate)}
