"""From groups of ages or years to single ones."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator


def split(totals: np.ndarray, edges: ArrayLike, axis: int = -1) -> np.ndarray:
    """Spread each group's total over the whole numbers from its edge to the next.

    A monotone cubic through the running sum keeps every total and turns nothing negative.
    """
    edges = np.asarray(edges)
    running = np.insert(np.cumsum(totals, axis=axis), 0, 0.0, axis=axis)
    curve = PchipInterpolator(edges, running, axis=axis)
    return np.maximum(np.diff(curve(np.arange(edges[0], edges[-1] + 1)), axis=axis), 0.0)
