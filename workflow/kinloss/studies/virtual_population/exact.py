"""The quantities of the first four tests by integration, under the names of their estimates."""

from dataclasses import replace
from typing import Any

import numpy as np

from kinloss.models import expected_lives as lives
from kinloss.models.expected_lives import STEPS
from kinloss.models.hazard import Hazard
from kinloss.models.microsimulation import Schedules
from kinloss.models.partners import PREGNANCY
from kinloss.studies.virtual_population import design


def exact_values(schedules: Schedules) -> dict[str, Any]:
    women, men = schedules.mortality[0]
    shares, births = _parity(schedules)
    net = lives.net_births(births, women)
    completed = lives.completed_parity(shares, women)
    middle = (shares[:-1] + shares[1:]) / 2
    ages = np.arange(design.OPEN_AGE + 1.0)
    means, deviations = zip(*map(lives.lifespan, (women, men)), strict=True)
    return {
        "ages_at_death": [-np.diff(lives.alive(sex, ages), append=0) for sex in (women, men)],
        "lifespan": means,
        "lifespan_sd": deviations,
        "parity": _folded(completed),
        "children": net.sum(),
        "childless": completed[0],
        "parity_no_mortality": _folded(shares[-1]),
        "children_no_mortality": births.sum(),
        "childless_no_mortality": shares[-1, 0],
        "parity_survey": [
            _folded(middle[age * STEPS : (age + design.WIDTH) * STEPS].mean(axis=0))
            for age in design.INTERVIEW_AGES
        ],
        "father_lost_by_18": _father_lost(net, men),
        **_mother_loss(births, women, schedules.birth_female),
    }


def births_by_age(schedules: Schedules) -> tuple[np.ndarray, np.ndarray]:
    """For each year of age: births per living woman, and per newborn girl."""
    births = lives.parity(schedules.fertility[0], schedules.most_children)[1]
    net = lives.net_births(births, schedules.mortality[0, 0])
    return births.reshape(-1, STEPS).sum(axis=1), net.reshape(-1, STEPS).sum(axis=1)


def without_parity(schedules: Schedules) -> Schedules:
    """The same births at each age, but alike for women with any number of children."""
    return replace(schedules, fertility=births_by_age(schedules)[0][None, None], most_children=None)


def _parity(schedules: Schedules) -> tuple[np.ndarray, np.ndarray]:
    fertility = schedules.fertility[0]
    short = max(0, design.INTERVIEW_AGES[-1] + design.WIDTH - fertility.shape[1])
    fertility = np.pad(fertility, [(0, 0), (0, short)])
    return lives.parity(fertility, schedules.most_children, design.CHILD_COUNTS)


def _folded(shares: np.ndarray) -> np.ndarray:
    counts = np.minimum(np.arange(len(shares)), design.CHILD_COUNTS - 1)
    return np.bincount(counts, shares, design.CHILD_COUNTS)


def _father_lost(net: np.ndarray, men: np.ndarray) -> float:
    """Founders are of one year, so a father is as old as the mother."""
    ages, hazard = lives.middles(len(net) / STEPS), Hazard(men)
    conception = np.maximum(ages - PREGNANCY, 0)
    exposure = hazard.integral(0, ages + design.ADULT) - hazard.integral(0, conception)
    return np.average(-np.expm1(-exposure), weights=net)


def _mother_loss(births: np.ndarray, women: np.ndarray, birth_female: float) -> dict[str, Any]:
    years = max(lives.longest_life(women), design.ADULT)
    living, ages = lives.mother_alive(births, women, years), lives.middles(years)
    loss = -np.diff(living)
    later = (design.OLDEST_ASKED - ages[:, None]) / (design.OLDEST_ASKED - design.YOUNGEST_ASKED)
    told = loss * (np.clip(later, 0, 1) @ [birth_female, 1 - birth_female])
    band = design.LOSS_AGES.searchsorted(ages) - 1
    return {
        "mother_loss": np.bincount(band, loss, len(design.LOSS_AGES)) / loss.sum(),
        "mother_loss_survey": np.bincount(band, told, len(design.LOSS_AGES)) / told.sum(),
        "mother_lost_by_18": 1 - living[design.ADULT * STEPS],
        "age_at_mother_loss": np.average(ages, weights=loss),
        "age_at_mother_loss_survey": np.average(ages, weights=told),
        "mother_lost_survey": told.sum(),
    }
