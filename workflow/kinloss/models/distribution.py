"""Summaries of distributions over single ages. Age is the last axis; weights need not add to 1."""

import numpy as np

from kinloss.models.life_table import per

_TOLERANCE = 1e-6
_MOST_ROUNDS = 5000
# A part that sits on one age has no spread, and then no density.
_LEAST_SD = 1e-3


def first_reaching(curve: np.ndarray, level: float) -> np.ndarray:
    """The age at which a curve, straight between whole ages, first reaches `level`.

    If it never does, that is the last age. A curve of NaN gives NaN.
    """
    reached = curve >= level
    after = np.where(reached.any(axis=-1), reached.argmax(axis=-1), curve.shape[-1] - 1)[..., None]
    high = np.take_along_axis(curve, after, axis=-1)
    low = np.take_along_axis(curve, np.maximum(after - 1, 0), axis=-1)
    crosses = (low < level) & (level <= high)
    back = np.divide(high - level, high - low, out=np.zeros(high.shape), where=crosses)
    return np.where(np.isnan(high), np.nan, after - back)[..., 0]


def shares(weights: np.ndarray) -> np.ndarray:
    """The weights as shares of their sum; NaN if there is nothing to share."""
    return per(weights, weights.sum(axis=-1, keepdims=True))


def share_below(weights: np.ndarray) -> np.ndarray:
    """The share before each exact age, from 0 to one past the last."""
    return np.insert(shares(weights).cumsum(axis=-1), 0, 0.0, axis=-1)


def mean_and_sd(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """With each age's weight at the middle of that age."""
    ages, share = np.arange(weights.shape[-1]) + 0.5, shares(weights)
    mean = (share * ages).sum(axis=-1)
    return mean, np.sqrt((share * (ages - mean[..., None]) ** 2).sum(axis=-1))


def two_normals(early: np.ndarray, late: np.ndarray) -> np.ndarray:
    """Fit a mixture of two normal curves to `early + late` by EM, starting from that split.

    The weights are (fit, age). The result is (fit, part, [share, mean, sd]), and NaN where a part
    is empty. Each fit stops by itself, so it does not depend on the others.
    """
    ages, whole = np.arange(early.shape[-1]) + 0.5, early + late
    fitted = _moments(np.stack([early, late], axis=1))
    active = np.flatnonzero(np.isfinite(fitted).all(axis=(1, 2)))
    for _ in range(_MOST_ROUNDS):
        if not len(active):
            break
        before = fitted[active]
        share, mean, sd = before.transpose(2, 0, 1)[..., None]
        sd = np.maximum(sd, _LEAST_SD)
        log_density = np.log(share / sd) - 0.5 * ((ages - mean) / sd) ** 2
        density = np.exp(log_density - log_density.max(axis=1, keepdims=True))
        fitted[active] = _moments(density * (whole[active] / density.sum(axis=1))[:, None])
        active = active[np.abs(fitted[active] - before).max(axis=(1, 2)) > _TOLERANCE]
    fitted[np.isnan(fitted).any(axis=(1, 2))] = np.nan
    return fitted


def _moments(parts: np.ndarray) -> np.ndarray:
    return np.stack([shares(parts.sum(axis=-1)), *mean_and_sd(parts)], axis=-1)
