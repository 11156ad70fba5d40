"""What the package raises, and warns of."""


class InputError(ValueError):
    """The request cannot be carried out as given. The message names the cause and the remedy."""


class EngineError(RuntimeError):
    """The engine could not start, has died, or is at fault. The next call starts a new one if need be."""


class ConvergenceWarning(RuntimeWarning):
    """A calculation did not converge, so its energy is only where it stopped."""


class InputWarning(UserWarning):
    """Something was assumed, or the result may not be the one that was meant."""
