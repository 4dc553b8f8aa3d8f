"""From one group's draws to estimates and intervals."""

from dataclasses import dataclass

import numpy as np

from kinloss.models.life_table import ratio
from kinloss.models.parental_loss import Losses, under_scenarios
from kinloss.studies.parental_deaths.methods import Method

PARENTS = ("mother", "father", "either")
SCENARIOS = np.arange(75, 126, 5) / 100
_BOUNDS = (0.025, 0.975)


def stacked(observed: Losses, draws: Losses) -> Losses:
    """The observed counts as row 0, and the draws after it."""
    return Losses(
        **{name: np.insert(vars(draws)[name], 0, v, axis=0) for name, v in vars(observed).items()}
    )


@dataclass(frozen=True)
class Outcome:
    """One group's losses. Its summaries have the estimate, low and high as their first axis."""

    method: Method
    members: np.ndarray  # (set, cause); the single causes come first
    losses: Losses  # `stacked`
    children: np.ndarray  # population under 18, by year

    def __add__(self, other: "Outcome") -> "Outcome":
        added = {name: v + vars(other.losses)[name] for name, v in vars(self.losses).items()}
        return Outcome(self.method, self.members, Losses(**added), self.children + other.children)

    def annual(self) -> tuple[np.ndarray, np.ndarray]:
        """Children, and their rate per 1,000, by (set, parent, year)."""
        rate = 1000 * ratio(self._by_year(self._exposed()), self.children)
        return self._by_year(self._counted()), rate

    def direct(self) -> np.ndarray:
        """The living children of those who died, as observed, by (set, parent, year)."""
        by_parent = self._by_set(self.losses.direct[0])
        return np.concatenate([by_parent, by_parent.sum(axis=1, keepdims=True)], axis=1)

    def cumulative(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Children, their rate per 1,000 and their change in percent, by (set, parent)."""
        counted = self._counted()
        if self.method.summaries == "add_quantiles":
            annual = self._by_year(counted)
            children, change = annual.sum(axis=-1), _change(annual)
            change[1:] = np.sort(change[1:], axis=0)
            child_years = self.children[0] + self.children[-1]
        else:
            children, change = self._summary(counted.sum(axis=-1)), self._summary(_change(counted))
            child_years = self.children.sum()
        change[:, ~np.isfinite(change[0])] = np.nan
        change[~np.isfinite(change)] = np.nan
        return children, 1000 * ratio(children, child_years), change

    def prevalence(self) -> np.ndarray:
        """Percent of children who have lost a parent, by year."""
        return self._summary(100 * ratio(self.losses.bereaved, self.children))

    def scenarios(self, factors: np.ndarray) -> np.ndarray:
        """Cumulative children who lose either parent, for each row of (scenario, cause)."""
        return self._summary(under_scenarios(self.losses, factors))

    def scenario_range(self, children: np.ndarray) -> np.ndarray:
        """The cumulative estimates `children`, (set, parent), in the two outermost scenarios."""
        ends = SCENARIOS[[0, -1]]
        scaled = ends[:, None, None] * children
        scaled[..., -1] = [self.scenarios(end * self.members)[0] for end in ends]
        return scaled

    def _exposed(self) -> np.ndarray:
        """Risk times the population under 18, by (draw, set, parent, year)."""
        one = self._by_set(self.losses.one)
        either = one.sum(axis=2) - self.losses.both
        return np.concatenate([one, either[:, :, None]], axis=2)

    def _counted(self) -> np.ndarray:
        counted = self._exposed()
        if self.method.counting == "pooled":
            # The paper counts mothers and fathers directly, and only `either` from the risk.
            counted[:, :, :2] = self._by_set(self.losses.direct)
        return counted

    def _by_set(self, by_cause: np.ndarray) -> np.ndarray:
        return np.einsum("sc,...cpt->...spt", self.members, by_cause)

    def _by_year(self, values: np.ndarray) -> np.ndarray:
        if self.method.summaries == "add_quantiles":
            return self._by_set(self._summary(values[:, : self.members.shape[1]]))
        return self._summary(values)

    def _summary(self, values: np.ndarray) -> np.ndarray:
        # A change from 0 is infinite, and so is a bound that reaches it.
        with np.errstate(invalid="ignore"):
            summary = np.quantile(values[1:], (0.5, *_BOUNDS), axis=0)
        if self.method.noise == "poisson":
            summary[0] = values[0]
        return summary


def _change(by_year: np.ndarray) -> np.ndarray:
    first, last = by_year[..., 0], by_year[..., -1]
    return np.where(first > 0, 100 * (ratio(last, first) - 1), np.inf)
