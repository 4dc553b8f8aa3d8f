"""The chance of losing at least one relative of a kind, for the corrected method without stages.

A branching recursion, exact if lives are independent and births are Poisson. Everyone is born on
1 January, and years before the data repeat the first. A window of whole years is fixed; "hit" is
the chance that a death falls within it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kinloss.models.kinship.kinds import DESCENDANTS, FEMALE, LOSS_KINDS
from kinloss.models.kinship.regime import Regime, centred, occupied_ages
from kinloss.models.projection import age_one_year

_WINDOWS_AT_ONCE = 24  # more would leave the processor's cache


def living_parents(regime: Regime, ages: int) -> np.ndarray:
    """The chance that a parent is alive, by (year, parent's sex, child's age below `ages`).

    There is one more year than the rates have. The child's age may pass the open age.
    """
    survival, parents = regime.survival[:, :, 0, :, None], regime.parents[:, :, 0]
    now, later = np.empty((2, *parents.shape[1:], ages))
    now[..., 0] = parents[0]
    for age in range(1, ages):
        age_one_year(now[..., age - 1], survival[0, ..., 0], open_age=True, out=now[..., age])
    alive = np.ones((len(survival) + 1, len(regime.newborn), ages))
    everyone = np.ones(survival.shape[2])
    alive[0, :, 1:] = everyone @ now[..., 1:]
    for year in range(len(survival)):
        now[..., 0] = parents[year]
        age_one_year(now[..., :-1], survival[year], open_age=True, axis=1, out=later[..., 1:])
        alive[year + 1, :, 1:] = everyone @ later[..., 1:]
        now, later = later, now
    return np.minimum(alive, 1.0)


@dataclass(frozen=True)
class Chances:
    """By (kind in LOSS_KINDS, Focal's sex, Focal's age)."""

    this_year: np.ndarray  # for every age
    ever: np.ndarray  # from birth to the end of the year, for the ages asked for


class Losses:
    """One regime's rates along cohorts. Cohorts and years are counted from the first year."""

    def __init__(self, regime: Regime) -> None:
        survival, fertility = regime.survival[:, :, 0], centred(regime.fertility)[:, :, 0]
        years, self._sexes, self._ages = survival.shape
        fertile = occupied_ages(fertility, regime.parents)
        self._fertile = np.arange(fertile.start, fertile.stop)
        self._span = self._ages + 2 * fertile.stop  # back to the oldest Focal's grandparents
        cohorts, ages = np.arange(-self._span, years), np.arange(self._span + 1)[:, None]
        when = np.clip(cohorts + ages, 0, years - 1)
        # These are by (age, sex, cohort).
        lives_on = survival[when, :, np.minimum(ages, self._ages - 1)].swapaxes(1, 2)
        self._survival = lives_on[fertile].copy()
        self._fertility = fertility[when[fertile], :, ages[fertile]].swapaxes(1, 2).copy()
        self._survivors = np.ones((len(ages) + 1, *lives_on.shape[1:]))
        np.cumprod(lives_on, axis=0, out=self._survivors[1:])
        self._survivors *= regime.newborn[:, None]
        self._parents = regime.parents[np.maximum(cohorts, 0), :, 0, fertile].T.copy()
        self.living_parents = living_parents(regime, self._ages + fertile.stop + 1)

    def chances(self, year: int, ages: np.ndarray) -> Chances:
        every = np.arange(self._ages)
        starts = year - np.concatenate([[0], ages])
        # Each Focal is a window and a cohort: all cohorts for this year, and then one each.
        windows = np.concatenate([0 * every, np.arange(1, len(starts))])
        cohorts = year - np.concatenate([every, ages])
        parts = []
        for first in range(0, len(starts), _WINDOWS_AT_ONCE):
            own = (windows >= first) & (windows < first + _WINDOWS_AT_ONCE)
            batch = starts[first : first + _WINDOWS_AT_ONCE]
            parts.append(self._hits(batch, year, windows[own] - first, cohorts[own]))
        hits = np.clip(np.concatenate(parts, axis=-1), 0.0, 1.0) + 0.0  # no negative zeros
        return Chances(hits[..., : self._ages], hits[..., self._ages :])

    def _hits(
        self, starts: np.ndarray, end: int, windows: np.ndarray, cohorts: np.ndarray
    ) -> np.ndarray:
        """For windows from `starts` to `end`, and each Focal of `windows` and `cohorts`."""
        fertile = self._fertile
        born = np.arange(cohorts.min() - 2 * fertile[-1], end + 1)
        focal = cohorts - born[0]
        parents_born = focal - fertile[:, None]
        parents = self._parents[:, :, cohorts + self._span]

        def through_parents(hit: np.ndarray) -> np.ndarray:
            """From a hit by (age of parent, Focal) to that of either parent."""
            return _either((parents * hit[:, None]).sum(axis=0))

        dies = self._parent_dies(born, starts, end)
        hits = {
            "parent": _either(dies[:, focal, windows]),
            "grandparent": through_parents(_either(dies)[parents_born, windows]),
        }
        hit = self._dies(born, starts, end)
        for descendant, of_mother, of_grandmother in zip(
            DESCENDANTS, ("sibling", "niece_nephew", ""), ("aunt_uncle", "cousin", ""), strict=True
        ):
            hit = np.concatenate([hit, np.zeros((len(born) + fertile[-1] - len(hit), len(starts)))])
            own = hit[focal + fertile[:, None], windows][:, None]
            own_births = self._fertility[:, :, cohorts + self._span]
            hits[descendant] = -np.expm1(-(own_births * own).sum(axis=0))
            if of_mother:
                hit, by_mother = self._next_generation(born, hit)
                hits[of_mother] = by_mother[focal, windows]
                hits[of_grandmother] = through_parents(by_mother[parents_born, windows])
        shape = (self._sexes, len(cohorts))
        return np.array([np.broadcast_to(hits[name], shape) for name in LOSS_KINDS])

    def _dies(self, born: np.ndarray, starts: np.ndarray, end: int) -> np.ndarray:
        """R₀ by (cohort, window): a newborn's own death."""
        ages = np.maximum(np.append(starts, end + 1) - born[:, None], 0)
        alive = self._survivors[ages, :, born[:, None] + self._span].sum(axis=-1)
        return alive[:, :-1] - alive[:, -1:]

    def _parent_dies(self, born: np.ndarray, starts: np.ndarray, end: int) -> np.ndarray:
        """By (parent's sex, cohort, window). Cohorts older than Focal's parents are not used."""
        years = np.append(starts, end + 1)
        ages = np.clip(years - born[:, None], 0, self.living_parents.shape[-1] - 1)
        alive = self.living_parents.swapaxes(0, 1)[:, np.maximum(years, 0), ages]
        return alive[..., :-1] - alive[..., -1:]

    def _next_generation(self, born: np.ndarray, hit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """From Rⱼ₋₁ to Rⱼ, and to the hit in the same generation below each cohort's mother."""
        fertile, count = self._fertile, max(len(born) - self._fertile[0], 1)
        held = slice(born[0] + self._span, born[0] + self._span + count)
        # By (age, sex, window, cohort) from here, so that the longest axis is the innermost.
        children = sliding_window_view(hit.T.copy(), count, axis=1).swapaxes(0, 1)[fertile, None]
        spared = -self._fertility[:, :, None, held] * children
        for age in range(1, len(fertile)):
            spared[age] += spared[age - 1]
        np.expm1(spared, out=spared)  # N − 1 for one who dies at this age
        survival = self._survival[:, :, None, held]
        spared[:-1] *= 1 - survival[:-1]
        for age in range(len(fertile) - 2, -1, -1):
            spared[age] += survival[age] * spared[age + 1]  # and for one alive at this age
        by_mother = np.zeros((hit.shape[1], len(born)))
        mothers = self._parents[:, FEMALE, held.start : held.start + len(born)]
        for row, age in enumerate(fertile):
            by_mother[:, age:] -= mothers[row, age:] * spared[row, FEMALE, :, : len(born) - age]
        adults = self._survivors[fertile[0], :, None, held]
        return -(adults * spared[0]).sum(axis=0).T, by_mother.T


def _either(by_sex: np.ndarray) -> np.ndarray:
    return 1 - (1 - by_sex).prod(axis=0)
