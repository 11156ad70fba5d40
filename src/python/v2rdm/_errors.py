"""What the package raises, and warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class InputError(ValueError):
    """The request cannot be carried out as given. The message names the cause and the remedy."""


class EngineError(RuntimeError):
    """The engine could not start, has died, or is at fault. The next call starts a new one if need be."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a calculation. ``result`` is what it had reached, with a valid ``lower_bound``."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result


class ConvergenceWarning(RuntimeWarning):
    """A calculation did not converge, so its energy is only where it stopped."""


class InputWarning(UserWarning):
    """Something was assumed, or the result may not be the one that was meant."""
