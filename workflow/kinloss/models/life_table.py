"""The life table. Age is the last axis, in single years from 0.

Notation as in Preston, Heuveline and Guillot (2001), *Demography*: m is deaths per person-year,
q the chance of dying before the next birthday, and a the part of the year lived by those who die.
"""

import numpy as np
from numpy.typing import ArrayLike


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> np.ndarray:
    """A rate or share that is 0 where its denominator is 0."""
    top, bottom = np.broadcast_arrays(numerator, denominator)
    return np.divide(top, bottom, out=np.zeros(top.shape), where=bottom != 0)


def keyfitz_infant_rule(infant_mortality: np.ndarray) -> np.ndarray:
    """a at age 0, from m at age 0."""
    return np.minimum(0.07 + 1.7 * infant_mortality, 1.0)


def coale_demeny_infant_rule(infant_mortality: np.ndarray, sex: str) -> np.ndarray:
    """a at age 0, from m at age 0, for `female` or `male`."""
    base, slope, ceiling = {"female": (0.053, 2.8, 0.35), "male": (0.045, 2.684, 0.33)}[sex]
    return np.where(infant_mortality < 0.107, base + slope * infant_mortality, ceiling)


def part_lived(mortality: np.ndarray, by_infants: ArrayLike = 0.5) -> np.ndarray:
    """a at every age: one half, but `by_infants` at age 0."""
    part = np.full(mortality.shape, 0.5)
    part[..., 0] = by_infants
    return part


def death_probability(mortality: np.ndarray, part: ArrayLike = 0.5) -> np.ndarray:
    """q from m and a, for closed ages."""
    return np.minimum(1.0, mortality / (1 + (1 - np.asarray(part)) * mortality))


def years_lived(dying: np.ndarray, part: ArrayLike = 0.5) -> np.ndarray:
    """L/l from q and a: the years lived at an age per person who reaches it."""
    return 1 - (1 - np.asarray(part)) * dying


def survivors(dying: np.ndarray) -> np.ndarray:
    """l from q, with l(0) = 1, for the same ages."""
    alive = np.ones(dying.shape)
    np.cumprod(1 - dying[..., :-1], axis=-1, out=alive[..., 1:])
    return alive


def life_expectancy(mortality: np.ndarray, part: np.ndarray) -> np.ndarray:
    """Remaining years at every age. The last age is open, with L = l/m; 0 where nobody is left."""
    dying = death_probability(mortality, part)
    lived = years_lived(dying, part)
    lived[..., -1] = ratio(1.0, mortality[..., -1])
    alive = survivors(dying)
    return ratio(np.cumsum((alive * lived)[..., ::-1], axis=-1)[..., ::-1], alive)
