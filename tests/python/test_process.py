"""Paths, signals and the limits that batch queues set. For Linux."""

import ctypes.util
import json
import os
import re
import resource
import subprocess
import sys

import pytest

import v2rdm
from v2rdm._engine import engine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")

DIMER = ["--hubbard", "2", "--u", "4"]
DIMER_ENERGY = 2 - 8**0.5  # U/2 - sqrt(U^2/4 + 4 t^2)


def tool(*arguments, **keywords):
    return subprocess.run(["v2rdm", *arguments], capture_output=True, text=True, timeout=600, **keywords)


@pytest.fixture
def far(tmp_path, monkeypatch):
    """The current folder has a link to far/deep, so for every other program link/.. is far."""
    (tmp_path / "far" / "deep").mkdir(parents=True)
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "link").symlink_to(tmp_path / "far" / "deep")
    monkeypatch.chdir(tmp_path / "home")
    return tmp_path / "far"


def test_an_output_past_a_linked_folder_goes_where_the_system_puts_it(far):
    bystander = far.parent / "home" / "table.csv"
    bystander.write_text("precious")

    tool("solve", *DIMER, "--csv", "link/../table.csv")

    assert bystander.read_text() == "precious"
    assert (far / "table.csv").exists()


def test_an_output_past_a_linked_folder_does_not_replace_the_input(far):
    tool("convert", *DIMER, "--output", "dimer", check=True)
    source = far.parent / "home" / "dimer"
    before = source.read_bytes()

    tool("solve", "dimer", "--save", "link/../dimer")

    assert source.read_bytes() == before


def test_an_input_past_a_linked_folder_is_the_one_that_the_system_finds(far):
    tool("convert", *DIMER, "--output", str(far / "dimer"), check=True)
    tool("convert", "--hubbard", "2", "--u", "1", "--output", "dimer", check=True)

    run = tool("fci", "link/../dimer", "--json", check=True)

    assert json.loads(run.stdout)["energy"] == pytest.approx(DIMER_ENERGY, abs=1e-6)


def test_an_interrupt_that_also_reaches_the_engine_leaves_the_bounds():
    """A queue may signal every process of a job. To imitate that, the engine is kept in the script's group."""
    script = """
import os, signal, subprocess, time
import v2rdm

class SameGroup(subprocess.Popen):
    def __init__(self, *arguments, start_new_session=False, process_group=None, **keywords):
        super().__init__(*arguments, **keywords)

def interrupt_once(_, due=[True]):
    if due and due.pop():
        try:
            os.killpg(os.getpid(), signal.SIGINT)
        finally:
            time.sleep(0.5)  # The engine gets the signal before it gets Python's request to stop.

subprocess.Popen = SameGroup
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    v2rdm.solve(v2rdm.Hubbard(14, u=4), tolerance=1e-10, threads=1, progress=interrupt_once)
except v2rdm.Interrupted as stop:
    print(stop.result.lower_bound)
"""
    child = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=600, start_new_session=True
    )

    assert child.returncode == 0, child.stderr[-400:]
    assert float(child.stdout) < 0


def test_a_limit_on_the_address_space_gives_the_energy_or_is_named():
    """As `ulimit -v` sets it. Which limits crash is erratic, so a range is tried. The dimer needs a few megabytes."""
    failures = {}
    for megabytes in [100, *range(390, 1700, 97), 1024, *range(1780, 1900, 30), 2000, 2048, 2100, 2200]:

        def limit(size=megabytes << 20):
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (size, size))

        run = tool("solve", *DIMER, "--json", preexec_fn=limit)
        works = run.returncode == 0 and abs(json.loads(run.stdout)["energy"] - DIMER_ENERGY) < 1e-5
        is_named = run.returncode in (1, 2) and re.search("ulimit|address space|virtual memory", run.stderr)
        if not works and not is_named:
            failures[megabytes] = (run.returncode, run.stderr[:60])

    assert failures == {}


def test_the_engine_gets_the_cores_of_the_job_when_openmp_binds_python_to_one():
    """With OMP_PROC_BIND, loading OpenMP binds the main thread, and a child process inherits that."""
    library = ctypes.util.find_library("gomp")
    cores = os.sched_getaffinity(0)
    if library is None or len(cores) < 2:
        pytest.skip("needs libgomp and two cores")
    script = f"""
import ctypes, glob, os
ctypes.CDLL({library!r})
import v2rdm
v2rdm.solve(v2rdm.Hubbard(2, u=4))
engines = [pid for path in glob.glob("/proc/self/task/*/children") for pid in open(path).read().split()]
threads = [int(thread) for pid in engines for thread in os.listdir(f"/proc/{{pid}}/task")]
print(len(set().union(*map(os.sched_getaffinity, threads))))
"""
    binding = {"OMP_PROC_BIND": "true", "OMP_NUM_THREADS": str(len(cores))}
    child = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | binding,
        capture_output=True,
        text=True,
        timeout=600,
        check=True,
    )

    assert int(child.stdout) == len(cores) or re.search("InputWarning.*OMP_PROC_BIND", child.stderr)


@pytest.mark.parametrize("kind", [resource.RLIMIT_AS, resource.RLIMIT_DATA])
def test_the_memory_check_counts_the_limit(kind):
    run = tool(
        "fci",
        "--hubbard",
        "16",
        "--u",
        "4",
        "--no-symmetry",
        preexec_fn=lambda: resource.setrlimit(kind, (2**31, 2**31)),
    )

    assert run.returncode == 2
    assert re.search(r"needs about .* 2.0 GiB .*ulimit", run.stderr)


def test_the_engine_runs_under_a_limit():
    script = """
import resource
from v2rdm import Hubbard, solve
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
print(solve(Hubbard(2, u=4)).energy)
"""
    assert float(subprocess.check_output([sys.executable, "-c", script])) == pytest.approx(DIMER_ENERGY, abs=1e-6)


def test_python_follows_a_path_past_a_linked_folder(far):
    v2rdm.write_fcidump("link/../dimer", v2rdm.Hubbard(2, u=4))
    v2rdm.solve("link/../dimer", checkpoint="link/../state.h5").save("link/../result.h5")

    assert v2rdm.load("link/../result.h5").energy == pytest.approx(DIMER_ENERGY, abs=1e-6)
    assert sorted(path.name for path in far.iterdir()) == ["deep", "dimer", "result.h5", "state.h5"]


def test_a_termination_of_the_engine_leaves_the_bounds():
    def terminate(_):
        engine()._process.terminate()

    with pytest.warns(v2rdm.ConvergenceWarning, match="cancelled"):
        result = v2rdm.solve(v2rdm.Hubbard(14, u=4), tolerance=1e-10, progress=only_once(terminate))
    assert result.lower_bound < 0


def only_once(action):
    due = [action]
    return lambda progress: due and due.pop()(progress)
