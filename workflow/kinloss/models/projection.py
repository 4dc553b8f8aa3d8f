"""The ageing step that every kinship projection takes: Caswell's U·k, without the matrix."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np


@contextmanager
def short_buffers() -> Iterator[None]:
    """Keep numpy from copying broadcast rates into buffers, which triples the cost of a step."""
    with np.errstate():  # it restores the buffer size too
        np.setbufsize(128)
        yield


def age_one_year(
    counts: np.ndarray,
    survival: np.ndarray,
    *,
    open_age: bool = False,
    axis: int = -1,
    out: np.ndarray | None = None,
) -> np.ndarray:
    """Move the survivors of each age to the next, leaving age 0 empty for the caller's births.

    `survival` broadcasts against `counts`, and `axis` is age. The survivors of the last age stay
    there if it is open, and otherwise leave the projection. `out` must not overlap `counts`.
    """
    # A projection takes thousands of small steps, so broadcast only if the ages do not line up.
    if out is None or survival.ndim != counts.ndim or survival.shape[axis] != counts.shape[axis]:
        counts, survival = np.broadcast_arrays(counts, survival)
    if out is None:
        out = np.empty_like(counts, dtype=float)
    counts, survival = counts.swapaxes(axis, 0), survival.swapaxes(axis, 0)
    aged = out.swapaxes(axis, 0)
    aged[0] = 0.0
    np.multiply(counts[:-1], survival[:-1], out=aged[1:])
    if open_age:
        aged[-1] += counts[-1] * survival[-1]
    return out
