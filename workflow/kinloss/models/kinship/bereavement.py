"""From one Focal to a population: the people bereaved in a year, and the orphans."""

import numpy as np

from kinloss.models.kinship.engine import Kin
from kinloss.models.kinship.kinds import FEMALE, LOSS_KINDS, MALE
from kinloss.models.kinship.regime import Regime
from kinloss.models.minor_children import CHILD_AGES

ORPHAN_KINDS = ("mother", "father", "both", "either")
EVERYONES_KIN = [(name, sex) for name in LOSS_KINDS for sex in (FEMALE, MALE)]


def bereaved(
    regime: Regime, years: list[int], population: np.ndarray, kin: Kin, chances: np.ndarray
) -> dict[str, np.ndarray]:
    """The `people` who lose kin, their `losses` and all `deaths`, by (year, kind in LOSS_KINDS).

    `population` is by (year, sex, age), `kin` holds EVERYONES_KIN at every age in `years`, and
    `chances` of a loss within the year are by (year, kind, sex, age).
    """
    people = _at_exact_ages(population)
    deaths_of_kin = kin.deaths[..., 0].sum(axis=(1, 2)).reshape(len(LOSS_KINDS), 2, len(years), -1)
    return {
        "people": np.einsum("tkgx,tgx->tk", chances, people),
        "losses": np.einsum("kgtx,tgx->tk", deaths_of_kin, people),
        "deaths": (people * (1 - regime.survival[years, :, 0])).sum(axis=(1, 2))[:, None],
    }


def _at_exact_ages(population: np.ndarray) -> np.ndarray:
    """v: those within half a year of each birthday, from people by age at the last one."""
    people = population.astype(float)
    people[..., 1:] = (population[..., :-1] + population[..., 1:]) / 2
    people[..., -1] += population[..., -1] / 2
    return people


def orphans(living_parents: np.ndarray, population: np.ndarray) -> np.ndarray:
    """Children under 18 by (..., kind in ORPHAN_KINDS). Both arrays are by (..., sex, age)."""
    children = population[..., :CHILD_AGES].sum(axis=-2)
    mother, father = np.moveaxis(1 - living_parents[..., : children.shape[-1] + 1], -2, 0)
    chance = np.stack([mother, father, mother * father, mother + father - mother * father], -2)
    return np.matvec(chance[..., :-1] + chance[..., 1:], children) / 2


def minors(population: np.ndarray) -> np.ndarray:
    return population[..., :CHILD_AGES].sum(axis=(-2, -1))
