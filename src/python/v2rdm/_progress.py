"""Progress, for a callback or for the eye."""

import math
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Progress:
    """Where a calculation is, at most ten times a second. Energies are in hartree.

    The bounds are the best so far. During CASSCF, ``orbital_step`` counts and ``residual`` is the gradient. During
    AC0, only ``correlated_share``, from 0 to 1, and ``seconds`` change; during a refinement, ``inner_orbitals``.
    """

    iteration: int
    energy: float
    residual: float
    lower_bound: float | None
    upper_bound: float | None
    orbital_step: int | None
    seconds: float
    correlated_share: float | None = None
    inner_orbitals: int | None = None

    def __str__(self) -> str:
        if self.correlated_share is not None:
            return f"dynamic correlation, {self.correlated_share:.0%} done, {self.seconds:.0f} s"
        if self.inner_orbitals is not None:
            return f"refining in {self.inner_orbitals} orbitals, {self.seconds:.0f} s"
        step = f"iteration {self.iteration}" if self.orbital_step is None else f"orbital step {self.orbital_step}"
        parts = [step, f"energy {self.energy:.7f}", f"residual {self.residual:.1e}"]
        if self.lower_bound is not None and self.upper_bound is not None:
            parts = [f"between {round_down(self.lower_bound):.6f} and {-round_down(-self.upper_bound):.6f}"]
        elif self.lower_bound is not None:
            parts[2:] = [f"bound {round_down(self.lower_bound):.6f}"]
        return ", ".join([*parts, f"{self.seconds:.0f} s"])


def round_down(value: float) -> float:
    """To six decimals, so that a printed bound is still one."""
    return math.floor(value * 1e6) / 1e6


class Display:
    """One live line in a notebook or on a terminal, and plain lines, ever rarer, in a log."""

    def __init__(self) -> None:
        self._in_notebook = "ipykernel" in sys.modules and sys.modules["IPython"].get_ipython() is not None
        self._on_terminal = not self._in_notebook and sys.stderr.isatty()
        self._handle: Any = None
        self._next_line = 0.0

    def __call__(self, progress: Progress) -> None:
        if self._in_notebook:
            self._show_in_notebook(str(progress))
        elif self._on_terminal:
            self._overwrite(str(progress))
        elif progress.seconds >= self._next_line:
            print(progress, file=sys.stderr, flush=True)
            self._next_line = progress.seconds + min(max(progress.seconds / 2, 2), 60)

    def close(self) -> None:
        if self._handle is not None:
            self._show_in_notebook("")
        elif self._on_terminal:
            self._overwrite("")

    def _show_in_notebook(self, text: str) -> None:
        from IPython.display import display

        if self._handle is None:
            self._handle = display({"text/plain": text}, raw=True, display_id=True)
        else:
            self._handle.update({"text/plain": text}, raw=True)

    @staticmethod
    def _overwrite(text: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text:{width}.{width}}\r", end="", file=sys.stderr, flush=True)


@contextmanager
def reporter(wish: Any) -> Iterator[Callable[[dict[str, Any]], object] | None]:
    """What takes the engine's reports, for the keyword ``progress``."""
    if not wish:
        yield None
    elif callable(wish):
        yield lambda fields: wish(Progress(**fields))
    else:
        display = Display()
        try:
            yield lambda fields: display(Progress(**fields))
        finally:
            display.close()
