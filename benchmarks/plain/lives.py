"""Founders and their children under the corrected rules, one person and one year at a time.

Its random numbers are not the microsimulation's, so the two agree in distribution only.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import count

import numpy as np

from kinloss.models.microsimulation import Schedules

Columns = Mapping[str, np.ndarray]  # by person, named as in Persons
_MOST_STANDARD_ERRORS = 4


def two_generations(schedules: Schedules, founders: int, random: np.random.Generator) -> Columns:
    mortality, fertility = schedules.mortality.tolist(), schedules.fertility.tolist()

    def cohort(birth: float) -> int:
        return min(int(birth - schedules.start), len(mortality) - 1)

    def person(birth: float, mother: int = -1, father: int = -1) -> tuple[float, ...]:
        female = random.random() < schedules.birth_female
        age = _next_event(mortality[cohort(birth)][not female], 0.0, random)
        return female, birth, age, mother, father

    people = [person(schedules.start + random.random()) for _ in range(founders)]
    female, birth, age_at_death, *_ = np.array(people).T
    births = []
    for woman in np.flatnonzero(female).tolist():
        by_order, age = fertility[cohort(birth[woman])], 0.0
        for earlier in count():
            age = _next_event(by_order[min(earlier, len(by_order) - 1)], age, random)
            if age >= age_at_death[woman] or earlier == schedules.most_children:
                break
            births.append((birth[woman] + age, woman))

    death, free, her_man = birth + age_at_death, female == 0, np.full(founders, -1)
    for date, mother in sorted(births):
        conception, man = date - 0.75, her_man[mother]
        if man < 0 or death[man] < conception:
            suits = (birth > birth[mother] - 7) & (birth <= min(birth[mother] + 3, date - 15))
            men = np.flatnonzero(free & suits & (death >= conception))
            her_man[mother] = man = men[random.integers(len(men))] if len(men) else -1
            if man >= 0:
                free[man] = False
        people.append(person(date, mother, man))
    names = ("female", "birth", "age_at_death", "mother", "father")
    return dict(zip(names, np.array(people).T, strict=True))


def _next_event(rates: Sequence[float], age: float, random: np.random.Generator) -> float:
    """The last rate holds for ever."""
    left = random.standard_exponential()
    for whole in range(int(age), len(rates) - 1):
        within = rates[whole] * (whole + 1 - age)
        if left < within:
            return age + left / rates[whole]
        left, age = left - within, whole + 1
    return age + left / rates[-1] if rates[-1] else math.inf


def differences(these: Sequence[Columns], those: Sequence[Columns]) -> list[str]:
    """The traits in which two sets of independent populations differ by more than chance."""
    traits = [[_traits(people) for people in own] for own in (these, those)]
    found = []
    for name in traits[0][0]:
        one, other = (np.array([values[name] for values in own]) for own in traits)
        error = math.sqrt(one.var(ddof=1) / len(one) + other.var(ddof=1) / len(other))
        if not abs(one.mean() - other.mean()) <= _MOST_STANDARD_ERRORS * error:
            found.append(name)
    return found


def _traits(people: Columns) -> dict[str, float]:
    female, birth, age = people["female"] == 1, people["birth"], people["age_at_death"]
    child = people["mother"] >= 0
    mother, father = (people[parent][child].astype(int) for parent in ("mother", "father"))
    known = father[father >= 0]
    return {
        "share female": female.mean(),
        "women's age at death": age[female].mean(),
        "men's age at death": age[~female].mean(),
        "children per woman": child.sum() / (female & ~child).sum(),
        "mothers' age at a birth": (birth[child] - birth[mother]).mean(),
        "share with a father": len(known) / len(father),
        "children per father": len(known) / len(set(known)),
        "fathers' age at death": age[known].mean(),
    }
