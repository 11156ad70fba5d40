"""What a 2-RDM can tell of the irrep of its state, in the groups D2h and below, whose labels multiply by xor."""

import math
from collections.abc import Sequence

import numpy as np

from ._result import Result

# RDMs that meet only some of the conditions of a true state may fall short of the least variance by about this much.
_SLACK = 0.05


def has_irrep(result: Result, labels: Sequence[int], irrep: int) -> bool | None:
    """None where the RDMs leave it open.

    Under each operation of the group, a state is even or odd with the number of electrons in odd orbitals. The RDMs
    give the mean and the variance of that number. If it takes only values of one parity, its variance is at least
    (mean - a)(a + 2 - mean), where a and a + 2 are the values around the mean.
    """
    is_certain = True
    for bit in (1, 2, 4):
        odd = np.array([bool(label & bit) for label in labels], dtype=float)
        mean = float(np.einsum("pp,p", result.dm1, odd).real)
        variance = float(np.einsum("ppqq,p,q", result.dm2, odd, odd).real) + mean - mean**2
        wanted = int(bool(irrep & bit))
        allows_wanted = _allows(wanted, mean, variance)
        allows_other = _allows(1 - wanted, mean, variance)
        if allows_other and not allows_wanted:
            return False
        is_certain &= allows_wanted and not allows_other
    return True if is_certain else None


def _allows(parity: int, mean: float, variance: float) -> bool:
    below = parity + 2 * math.floor((mean - parity) / 2)
    return variance + _SLACK >= (mean - below) * (below + 2 - mean)
