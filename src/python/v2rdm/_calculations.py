"""The entry points."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, overload

from numpy.typing import ArrayLike

from ._engine import ask, engine
from ._errors import ConvergenceWarning, InputError, InputWarning
from ._options import FciOptions, Options, SolveOptions, settings
from ._problems import FilePath, Source, absolute, describe, plain
from ._progress import reporter
from ._protocol import Message
from ._result import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a calculation. ``result`` is what it had reached, with a valid ``lower_bound``."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


@dataclass(frozen=True)
class Estimate:
    """The size of a semidefinite program. ``blocks`` has the sides under each condition; the time is rough."""

    conditions: str
    method: str
    variables: int
    blocks: dict[str, list[int]]
    memory_bytes: int
    typical_seconds: float


def solve(h1: Source, h2: ArrayLike | None = None, **options: Unpack[SolveOptions]) -> Result:
    """Minimises the energy over 2-RDMs, for the lowest state of a spin and any irrep given: a lower bound to FCI.

    h1 is h[p, q] in hartree; or, without h2, the path of an FCIDUMP, a ``Hubbard`` or an ``AtomicShell``.
    h2 is (pq|rs) in chemists' order: full, or for real orbitals packed four- or eight-fold as PySCF packs it.
    For unrestricted orbitals, h1 is (alpha, beta) and h2 is (aa, ab, bb). ``Options`` and ``SolveOptions`` list the
    keywords; arrays need ``nelec``, and ``spin`` is S.

    Bad input raises ``InputError``, a run that does not converge warns, and Ctrl-C raises ``Interrupted``.
    """
    return _announced(*calculate("solve", h1, h2, options))


def bracket(h1: Source, h2: ArrayLike | None = None, **options: Unpack[SolveOptions]) -> Result:
    """``solve`` with ``bracket=True``: the exact energy lies between ``lower_bound`` and ``upper_bound``."""
    return _announced(*calculate("solve", h1, h2, {**options, "bracket": True}))


@overload
def fci(h1: Source, h2: ArrayLike | None = None, *, roots: None = None, **options: Unpack[FciOptions]) -> Result: ...


@overload
def fci(h1: Source, h2: ArrayLike | None = None, *, roots: int, **options: Unpack[FciOptions]) -> list[Result]: ...


def fci(
    h1: Source, h2: ArrayLike | None = None, *, roots: int | None = None, **options: Unpack[FciOptions]
) -> Result | list[Result]:
    """The exact energy and RDMs of what ``solve`` takes. ``Options`` lists the keywords.

    With ``roots``, a list of so many of the lowest states, ascending; of fewer if the spin and the irrep have no more.
    """
    if roots is None:
        return _announced(*calculate("fci", h1, h2, options))
    results, due = _calculate_all("fci", h1, h2, options, {"roots": plain("roots", roots)})
    _announced(results[0], due)
    return results


def estimate(h1: Source, h2: ArrayLike | None = None, **options: Unpack[SolveOptions]) -> Estimate:
    """The blocks, the memory and a typical time of ``solve``, without solving."""
    values = ask(_request("estimate", h1, h2, options))
    return Estimate(**{field.name: values[field.name] for field in fields(Estimate)})


def write_fcidump(path: FilePath, h1: Source, h2: ArrayLike | None = None, **options: Unpack[Options]) -> None:
    """Writes what ``solve`` takes, or its active space, as an FCIDUMP."""
    ask({**_request("write-fcidump", h1, h2, options), "path": absolute(path)})


def write_sdpa(path: FilePath, h1: Source, h2: ArrayLike | None = None, **options: Unpack[SolveOptions]) -> float:
    """Writes the program of ``solve`` for other solvers, and returns the constant to add to its optimum."""
    return float(ask({**_request("write-sdpa", h1, h2, options), "path": absolute(path)}))


def calculate(
    operation: str, h1: Source, h2: ArrayLike | None, options: Mapping[str, Any], private: Message | None = None
) -> tuple[Result, list[Warning]]:
    """A result, and the warnings that are due with it. ``private`` has keys of the request that are no options."""
    results, due = _calculate_all(operation, h1, h2, options, private or {})
    return results[0], due


def _calculate_all(
    operation: str, h1: Source, h2: ArrayLike | None, options: Mapping[str, Any], private: Message
) -> tuple[list[Result], list[Warning]]:
    request = _request(operation, h1, h2, options) | private
    start = options.get("start_from")
    if not isinstance(start, Result | None):
        raise InputError("start_from must be a Result; give one of solve, or None.")
    running = engine()
    if start is not None and start._start is not None and start._start[0] is running:
        request["start_from"] = start._start[1]

    with reporter(options.get("progress")) as report:
        reply = running.call({**request, "progress": report is not None}, report)

    results = [Result(value) for value in reply.value.get("roots", [reply.value])]
    result = results[0]
    if "waves" in reply.value:
        result._waves = {**request, "operation": "expand", "waves": reply.value["waves"]}
    result._keep_as_start(running, reply.id)
    if reply.was_interrupted:
        raise Interrupted(result)
    due: list[Warning] = [InputWarning(text) for text in reply.warnings]
    if not result.converged:
        holds = "" if result.lower_bound is None else " Its bounds hold."
        stop = f"{result.energy:.7f} is only where it stopped"
        due.append(ConvergenceWarning(f"v2rdm did not converge ({result.status}), so the energy {stop}.{holds}"))
    return results, due


def _request(operation: str, h1: Source, h2: ArrayLike | None, options: Mapping[str, Any]) -> Message:
    known = FciOptions if operation == "fci" else SolveOptions
    request = settings(options, known.__annotations__)
    return {**request, **describe(h1, h2, request), "operation": operation}


def _announced(result: Result, due: list[Warning]) -> Result:
    for warning in due:
        warnings.warn(warning, stacklevel=3)
    return result
