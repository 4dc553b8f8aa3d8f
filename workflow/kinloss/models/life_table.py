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


def per(count: np.ndarray, base: np.ndarray) -> np.ndarray:
    """A mean or a share that is NaN where its base is 0."""
    return count / np.where(base == 0, np.nan, base)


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


def part_lived_by_sex(mortality: np.ndarray, sex: str) -> np.ndarray:
    """a at every age, with Coale and Demeny's rule at age 0."""
    return part_lived(mortality, coale_demeny_infant_rule(mortality[..., 0], sex))


def death_rate(dying: np.ndarray, part: ArrayLike = 0.5) -> np.ndarray:
    """m from q and a, for closed ages."""
    return dying / years_lived(dying, part)


def death_rate_by_sex(dying: np.ndarray, sex: str) -> np.ndarray:
    """m from q, with Coale and Demeny's rule at age 0, where a in turn depends on m."""
    mortality = death_rate(dying)
    for _ in range(10):  # each round gains at least a digit
        mortality[..., 0] = death_rate(
            dying[..., 0], coale_demeny_infant_rule(mortality[..., 0], sex)
        )
    return mortality


def survival_ratios(dying: np.ndarray, part: ArrayLike = 0.5) -> np.ndarray:
    """L(x+1)/L(x): the share of those aged x who are alive a year later; 0 at the last age."""
    lived = years_lived(dying, part)
    ratios = np.zeros(dying.shape)
    ratios[..., :-1] = (1 - dying[..., :-1]) * lived[..., 1:] / lived[..., :-1]
    return ratios


def group_hazards(mortality: np.ndarray, sex: str) -> np.ndarray:
    """−ln of the chance of surviving each closed group of an abridged table, from its m.

    The groups are 0, 1–4, 5–9 and so on. The first two take a from Coale and Demeny; the others
    follow Reed and Merrell.
    """
    infant, child = mortality[..., 0], mortality[..., 1]
    base, slope, floor = {"female": (1.522, 1.518, 1.361), "male": (1.651, 2.816, 1.352)}[sex]
    by_children = np.where(infant < 0.107, base - slope * infant, floor)
    hazards = 5 * mortality + mortality**2
    hazards[..., 0] = -np.log1p(-death_probability(infant, coale_demeny_infant_rule(infant, sex)))
    hazards[..., 1] = -np.log1p(-4 * child / (1 + (4 - by_children) * child))
    return hazards
