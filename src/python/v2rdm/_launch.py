"""Where the engine is, and how to start it so that it gets what the job was given."""

from __future__ import annotations

import contextlib
import ctypes
import os
import re
import signal
import sys
from collections.abc import Iterator
from pathlib import Path

from ._errors import EngineError

_OPENMP = re.compile(r"/\S*/lib(?:gomp|iomp5|omp)[-.][^/\s]*$", re.MULTILINE)


def program() -> Path:
    """The tool in the wheel, or the one that the variable V2RDM_ENGINE names. On Linux a script beside it starts it."""
    name = "V2RDM.Cli.exe" if os.name == "nt" else "V2RDM.Cli"
    path = Path(os.environ.get("V2RDM_ENGINE") or Path(__file__).parent / "engine" / name).absolute()
    if not path.is_file():
        raise EngineError(
            f"The engine {path} is missing; install the wheel, or set V2RDM_ENGINE to a build of the tool."
        )
    script = path.with_name("v2rdm")
    return script if path.name == name and script.is_file() else path


@contextlib.contextmanager
def as_the_job() -> Iterator[None]:
    """What this thread starts meanwhile has all the cores of the job, and is deaf to the signals meant for Python."""
    if sys.platform != "linux":
        yield
        return

    own_cores = os.sched_getaffinity(0)
    own_mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGUSR1, signal.SIGUSR2})
    try:
        with contextlib.suppress(OSError):
            os.sched_setaffinity(0, _cores_before_openmp(own_cores))
        yield
    finally:
        os.sched_setaffinity(0, own_cores)
        signal.pthread_sigmask(signal.SIG_SETMASK, own_mask)


def _cores_before_openmp(own_cores: set[int]) -> set[int]:
    """With OMP_PROC_BIND or OMP_PLACES, OpenMP divides the job's cores into places, and binds this thread to one."""
    cores = set(own_cores)
    for library in set(_OPENMP.findall(Path("/proc/self/maps").read_text(errors="replace"))):
        with contextlib.suppress(OSError, AttributeError):
            places = _places(ctypes.CDLL(library))
            if own_cores in places:
                cores.update(*places)
    return cores


def _places(openmp: ctypes.CDLL) -> list[set[int]]:
    places = []
    for place in range(openmp.omp_get_num_places()):
        cores = (ctypes.c_int * openmp.omp_get_place_num_procs(place))()
        openmp.omp_get_place_proc_ids(place, cores)
        places.append(set(cores))
    return places
