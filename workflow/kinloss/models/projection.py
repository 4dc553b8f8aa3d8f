"""The ageing step that every kinship projection takes: Caswell's U·k, without the matrix."""

import numpy as np


def age_one_year(
    counts: np.ndarray, survival: np.ndarray, *, open_age: bool = False, axis: int = -1
) -> np.ndarray:
    """Move the survivors of each age to the next, leaving age 0 empty for the caller's births.

    `survival` broadcasts against `counts`, and `axis` is age. The survivors of the last age stay
    there if it is open, and otherwise leave the projection.
    """
    counts, survival = (
        np.moveaxis(array, axis, 0) for array in np.broadcast_arrays(counts, survival)
    )
    aged = np.empty_like(counts, dtype=float)
    aged[0] = 0.0
    np.multiply(counts[:-1], survival[:-1], out=aged[1:])
    if open_age:
        aged[-1] += counts[-1] * survival[-1]
    return np.moveaxis(aged, 0, axis)
