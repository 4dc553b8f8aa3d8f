"""Who has children with whom, within one generation. People are positions; -1 is nobody."""

from dataclasses import dataclass

import numpy as np

from kinloss.models.search import Sorted

NOBODY = -1
PREGNANCY = 0.75  # years
YOUNGEST_FATHER = 15
MOST_OLDER, MOST_YOUNGER = 7, 3  # years by which a man may be older or younger than the woman
_LIMIT_MEAN, _LIMIT_SD = 2, 3  # of the paper's personal limit on the gap in ages
_FEW = 100  # seekers, for whom trying again is cheaper than clearing the pool
_FAILURES_BEFORE_GIVING_UP = 4


@dataclass(frozen=True)
class Generation:
    female: np.ndarray
    birth: np.ndarray  # dates
    death: np.ndarray
    family: np.ndarray  # equal for the children of one mother


def fathers_at_births(
    people: Generation, mother: np.ndarray, date: np.ndarray, random: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The father of each birth, and each person's partner. Births are sorted by mother and date.

    A mother without a living man takes one whom nobody has taken. Calendar years are served in
    order: otherwise the men left for early births would be those who die young.
    """
    men = _Pool(people, ~people.female, exclusive=True)
    father, her_man = np.full(len(mother), NOBODY), np.full(len(people.birth), NOBODY)
    death = np.append(people.death, -np.inf)  # so that NOBODY is never alive
    conception = date - PREGNANCY
    for waiting in _by_year(date):
        while len(waiting):
            man = her_man[mother[waiting]]
            father[waiting] = man
            waiting = waiting[death[man] < conception[waiting]]
            # Of two births to one mother in a year, the second waits for the first's outcome.
            first = _starts(mother[waiting])
            births, waiting = waiting[first], waiting[~first]
            women = mother[births]
            born = people.birth[women]
            latest = np.minimum(born + MOST_YOUNGER, date[births] - YOUNGEST_FATHER)
            father[births] = her_man[women] = men.pick(
                women, born - MOST_OLDER, latest, conception[births], random
            )
    known = np.flatnonzero(father != NOBODY)
    known = known[_starts(mother[known])]
    partner = np.full(len(people.birth), NOBODY)
    partner[mother[known]], partner[father[known]] = father[known], mother[known]
    return father, partner


def overwriting_picks(people: Generation, random: np.random.Generator) -> np.ndarray:
    """The paper's partners: all pick in turn, and a pick overwrites the links of both people."""
    everyone = np.arange(len(people.birth))
    limit = np.abs(random.normal(_LIMIT_MEAN, _LIMIT_SD, len(everyone)))
    pick = np.empty_like(everyone)
    for sex in (people.female, ~people.female):
        seekers = everyone[sex]
        born, within = people.birth[seekers], limit[seekers]
        pick[seekers] = _Pool(people, ~sex, exclusive=False).pick(
            seekers, born - within, born + within, np.full(len(seekers), -np.inf), random
        )
    picked = pick != NOBODY
    last_suitor = np.full_like(everyone, NOBODY)
    np.maximum.at(last_suitor, pick[picked], everyone[picked])
    return np.where(picked & (last_suitor < everyone), pick, last_suitor)


def _by_year(date: np.ndarray) -> list[np.ndarray]:
    if not len(date):
        return []
    year = (date - np.floor(date.min())).astype(np.uint16)  # small integers sort in linear time
    order = np.argsort(year, kind="stable")
    return np.split(order, np.flatnonzero(_starts(year[order]))[1:])


def _starts(values: np.ndarray) -> np.ndarray:
    """Where a run of equal values begins."""
    starts = np.ones(len(values), bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


class _Pool:
    """Candidates in order of birth. If they are `exclusive`, each can be picked once."""

    def __init__(self, people: Generation, members: np.ndarray, exclusive: bool) -> None:
        self._family, self._exclusive = people.family, exclusive
        members = np.flatnonzero(members)
        self._all = self._members = members[np.argsort(people.birth[members])]
        self._births = Sorted(people.birth[self._all])
        self._members_before = np.arange(len(members) + 1)  # each position in `_all`
        # Being taken ends a candidacy as death does.
        self._free_until = people.death.copy()
        self._claimant = np.empty(len(people.birth), np.intp)

    def pick(
        self,
        seekers: np.ndarray,
        earliest: np.ndarray,
        latest: np.ndarray,
        alive_on: np.ndarray,
        random: np.random.Generator,
    ) -> np.ndarray:
        """For each seeker anyone of another mother, born between two dates and alive on a third.

        Seekers try at random until they succeed, which is uniform among those who suit. When most
        tries fail, the pool is cleared of the taken and the dead; if all fail for several rounds,
        those for whom there is nobody give up.
        """
        found = np.full(len(seekers), NOBODY)
        family = self._family[seekers]

        def suits(seeker: np.ndarray | np.integer, other: np.ndarray) -> np.ndarray:
            free = self._free_until[other] >= alive_on[seeker]
            return free & (self._family[other] != family[seeker])

        first, last = self._births.count_up_to(earliest), self._births.count_up_to(latest)
        trying, failures = np.arange(len(seekers)), 0
        while len(trying):
            low = self._members_before[first[trying]]
            width = self._members_before[last[trying]] - low
            if width.min() <= 0:
                trying = trying[width > 0]
                continue
            if failures > _FAILURES_BEFORE_GIVING_UP:
                windows = zip(trying, low, low + width, strict=True)
                trying = trying[[suits(one, self._members[a:b]).any() for one, a, b in windows]]
                failures = 0
                continue
            other = self._members[low + (random.random(len(low)) * width).astype(np.intp)]
            won = suits(trying, other)
            if self._exclusive:
                self._claimant[other[won]] = trying[won]
                won &= self._claimant[other] == trying
                self._free_until[other[won]] = -np.inf
            found[trying[won]] = other[won]
            trying = trying[~won]
            failures = 0 if len(trying) < len(won) else failures + 1
            if 2 * len(trying) > max(len(won), _FEW) or failures == _FAILURES_BEFORE_GIVING_UP:
                # A batch spans a year, so no later seeker asks about an earlier date than this.
                self._clear(alive_on.min() - 1)
        return found

    def _clear(self, date: float) -> None:
        keep = self._free_until[self._all] >= date
        self._members = self._all[np.flatnonzero(keep)]
        np.cumsum(keep, out=self._members_before[1:])
