"""US groups by Hispanic origin and race, and the counts whose age or origin is not stated."""

from collections.abc import Sequence

import numpy as np

from kinloss.models.life_table import ratio

OPEN_AGE = 85
HISPANIC, NOT_HISPANIC, ORIGIN_UNKNOWN = range(3)
WHITE, BLACK, OTHER_RACE = range(3)
GROUPS = ("hispanic", "nh_white", "nh_black", "nh_other")


def by_group(counts: np.ndarray) -> np.ndarray:
    """From (origin, race, ...) to (group, ...), in the order of GROUPS."""
    return np.concatenate([counts[HISPANIC].sum(axis=0, keepdims=True), counts[NOT_HISPANIC]])


def share_out(counts: np.ndarray, axis: int, pooling: Sequence[int] = ()) -> np.ndarray:
    """Spread the last entry along `axis`, the unknown, over the others in proportion.

    Where the others are all 0, their sum over the axes `pooling` serves, and then that over all
    other axes. Every total is kept.
    """
    known, unknown = np.split(counts, [-1], axis=axis)
    others = tuple(np.delete(np.arange(counts.ndim), axis))
    weights = np.ones(known.shape)
    for axes in (others, tuple(pooling), ()):
        pooled = known.sum(axis=axes, keepdims=True)
        weights = np.where(pooled.sum(axis=axis, keepdims=True) > 0, pooled, weights)
    return known + unknown * ratio(weights, weights.sum(axis=axis, keepdims=True))
