"""From adults' deaths to the children who lose a parent.

Axes: `cause` runs over causes that do not overlap and together make all deaths; `parent` is mother
then father; the rows of `members`, (set, cause), mark the sets of causes that are reported.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from kinloss.models.life_table import ratio
from kinloss.models.minor_children import CHILD_AGES, children_of, since_birth

Counting = Literal["pooled", "by_child_age"]


@dataclass(frozen=True)
class Families:
    """One population's adults, deaths and children, as observed or as drawn."""

    population: np.ndarray  # (parent, year, age)
    deaths: np.ndarray  # (cause, parent, year, age)
    all_deaths: np.ndarray  # (parent, year, age)
    births: np.ndarray  # (parent, year, age): recent births per adult
    births_of_dead: np.ndarray  # the same for those who die; it may have an axis for cause
    child_survival: np.ndarray  # (year, child's age)


@dataclass(frozen=True)
class Losses:
    """Counts of children, which add up over populations. Draws, if any, are a first axis.

    Those who lose either parent are those who lose a mother, plus those who lose a father, less
    those who lose both. The first two are linear in the fertility of the dead and the last is
    quadratic, so these few numbers give every scenario exactly.
    """

    one: np.ndarray  # (cause, parent, year): lose that parent
    both: np.ndarray  # (set, year): lose both in the year to causes of the set
    both_by_pair: np.ndarray  # (mother's cause, father's cause), over all years
    direct: np.ndarray  # (cause, parent, year): living children of those who die
    bereaved: np.ndarray  # (year,): have lost a parent at any time


def count_losses(
    families: Families, members: np.ndarray, counting: Counting, first_year: int
) -> Losses:
    """The losses from the year at position `first_year` on; earlier years are the run-in."""
    survival = families.child_survival
    children = families.population[..., :CHILD_AGES].sum(axis=0)[first_year:]
    of_dead = children_of(families.deaths, families.births_of_dead, survival)[:, :, first_year:]
    of_living, of_all_dead = children_of(
        np.stack([families.population, families.all_deaths]), families.births, survival
    )
    mortality = ratio(of_all_dead, of_living)
    of_living = of_living[:, first_year:]
    direct = of_dead.sum(axis=-1)
    if counting == "pooled":
        # The paper reads the death rate as a probability, which may not exceed 1.
        with np.errstate(divide="ignore"):
            alive = np.exp(since_birth(np.log1p(-np.minimum(mortality, 1.0))))[:, first_year:]
        risk = ratio(direct, of_living.sum(axis=-1))
        one = risk * children.sum(axis=-1)
        # The paper takes each cause alone, so only parents who die of the same cause count once.
        pairs = np.eye(len(risk))[..., None] * (one[:, 0] * risk[:, 1])
    else:
        alive = np.exp(mortality / 2 - since_birth(mortality))[:, first_year:]
        risk = alive * ratio(of_dead, of_living)
        one = np.vecdot(risk, children)
        pairs = np.vecdot(risk[:, None, 0] * children, risk[None, :, 1])
    return Losses(
        one=one,
        both=np.einsum("sm,mft,sf->st", members, pairs, members),
        both_by_pair=pairs.sum(axis=-1),
        direct=direct,
        bereaved=np.vecdot(1 - alive[0] * alive[1], children),
    )


def under_scenarios(losses: Losses, factors: np.ndarray) -> np.ndarray:
    """Children who lose either parent over all years, by (..., scenario).

    `factors`, (scenario, cause), scale the fertility of those who die; 0 leaves a cause out.
    """
    return np.einsum("...c,sc->...s", losses.one.sum(axis=(-1, -2)), factors) - np.einsum(
        "...mf,sm,sf->...s", losses.both_by_pair, factors, factors
    )
