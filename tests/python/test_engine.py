"""The life of the child process. Linux tells which processes there are."""

import gc
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import types
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import v2rdm
from v2rdm._engine import engine

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

DIMER = v2rdm.Hubbard(2, u=4)
ENDLESS = {"h1": v2rdm.Hubbard(14, u=4, periodic=False), "tolerance": 1e-10, "method": "boundary-point"}


def dimer(u):
    return v2rdm.solve(v2rdm.Hubbard(2, u=u))


def assert_dimers(results):
    assert [r.energy for r in results] == pytest.approx([u / 2 - (u * u / 4 + 4) ** 0.5 for u in range(8)], abs=1e-6)


def status(pid, field):
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(line.split()[1] for line in lines if line.startswith(field))


def ends_soon(pid):
    for _ in range(6000):  # Only a hang takes that long.
        try:
            if status(pid, "State") == "Z":
                return True
        except OSError:
            return True
        time.sleep(0.05)
    return False


def test_ctrl_c_cancels_and_leaves_the_engine_usable():
    before = engine()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    once = threading.Lock()
    with pytest.raises(v2rdm.Interrupted) as stop:
        v2rdm.solve(**ENDLESS, progress=lambda _: once.acquire(blocking=False) and os.kill(os.getpid(), signal.SIGINT))
    signal.signal(signal.SIGINT, previous)
    assert stop.value.result.status == "cancelled"
    assert v2rdm.solve(DIMER).converged and engine() is before


def test_an_exception_in_the_callback_comes_through():
    with pytest.raises(ZeroDivisionError):
        v2rdm.solve(**ENDLESS, progress=lambda _: 1 / 0)
    assert v2rdm.solve(DIMER).converged


def test_an_engine_that_dies_is_named_and_replaced():
    earlier = v2rdm.solve(DIMER)
    victim = engine()._process
    with pytest.raises(v2rdm.EngineError, match="killed by signal 9"):
        v2rdm.solve(**ENDLESS, progress=lambda _: victim.kill())
    assert v2rdm.solve(DIMER, start_from=earlier).converged
    assert earlier.cumulant().shape == (4,) * 4


def test_threads_and_pools():
    shared = v2rdm.solve(DIMER)
    with ThreadPoolExecutor(4) as threads:
        assert_dimers(threads.map(dimer, range(8)))
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(2) as pool:
            assert_dimers(pool.map(dimer, range(8)))
    assert v2rdm.solve(DIMER, start_from=shared).converged


def test_no_engine_outlives_its_parent():
    script = (
        "import os, v2rdm, v2rdm._engine as e\n"
        "def die(_): print(e.engine()._process.pid, flush=True); os.kill(os.getpid(), 9)\n"
        "v2rdm.solve(v2rdm.Hubbard(14, u=4), tolerance=1e-10, progress=die)"
    )
    assert ends_soon(int(subprocess.run([sys.executable, "-c", script], stdout=subprocess.PIPE).stdout))


def test_omp_num_threads_is_heeded(monkeypatch):
    def workers_under(setting):
        def count(_):
            names = [path.read_text() for path in Path(f"/proc/{engine()._process.pid}/task").glob("*/comm")]
            raise StopIteration(sum(name.startswith("V2RDM worker") for name in names))

        monkeypatch.setenv("OMP_NUM_THREADS", setting)
        engine().stop()
        with pytest.raises(StopIteration) as found:
            v2rdm.solve(**ENDLESS, progress=count)
        return found.value.value

    assert (workers_under("1"), workers_under("3,1")) == (0, 2)


def test_calls_do_not_grow_the_memory(h4):
    def megabytes_after(calls):
        for _ in range(calls):
            v2rdm.solve(**h4, tolerance=1e-2, threads=1)
        gc.collect()
        return sum(int(status(pid, "VmRSS")) for pid in (os.getpid(), engine()._process.pid)) / 1024

    settled = megabytes_after(1000)
    assert megabytes_after(1000) < settled + 10


def test_progress_reaches_a_log_and_a_notebook(capsys, monkeypatch):
    v2rdm.solve(DIMER, progress=True)
    assert "iteration" in capsys.readouterr().err

    shown = []

    def display(bundle, raw, display_id=False):
        shown.append(bundle["text/plain"])
        return types.SimpleNamespace(update=display)

    notebook = types.SimpleNamespace(get_ipython=object, display=display)
    for name in ("ipykernel", "IPython", "IPython.display"):
        monkeypatch.setitem(sys.modules, name, notebook)
    v2rdm.solve(DIMER, progress=True)
    assert "iteration" in shown[0] and shown[-1] == ""


def test_an_engine_of_another_protocol_is_refused(monkeypatch):
    engine().stop()
    spoken = v2rdm._protocol.VERSION
    monkeypatch.setattr(v2rdm._protocol, "VERSION", 0)
    with pytest.raises(v2rdm.EngineError, match=f"protocol {spoken}, not 0"):
        v2rdm.solve(DIMER)
