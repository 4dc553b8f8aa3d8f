"""Chance in counts of deaths and births."""

import numpy as np

from kinloss.models.life_table import ratio

_AS_GOOD_AS_POISSON = 1e6


def dispersion(counts: np.ndarray) -> np.ndarray:
    """The negative binomial θ that matches the variance over years, for (..., year, age)."""
    mean = counts.mean(axis=-2, keepdims=True)
    squares = ((counts - mean) ** 2).sum(axis=-2, keepdims=True)
    excess = ratio(squares, counts.shape[-2] - 1) - mean
    return np.where(excess > 0, ratio(mean**2, excess), _AS_GOOD_AS_POISSON)


class Counts:
    """Draws of an array of counts: Poisson, or negative binomial (variance mean + mean²/θ).

    Only the cells marked `needed` are drawn; the rest are 0.
    """

    def __init__(self, needed: np.ndarray, theta: np.ndarray | None = None) -> None:
        self._needed = needed
        self._theta = None if theta is None else np.broadcast_to(theta, needed.shape)[needed]

    def draw(self, mean: np.ndarray, random: np.random.Generator) -> np.ndarray:
        expected = mean[self._needed]
        if self._theta is not None:
            expected *= random.standard_gamma(self._theta) / self._theta
        counts = np.zeros(mean.shape)
        counts[self._needed] = random.poisson(expected)
        return counts
