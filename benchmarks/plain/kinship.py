"""The kinship model with dense matrices, as the papers write it: slow, plain and easy to check.

It shares only the regime with the engine: the rates, and the ages of parents.
"""

from collections.abc import Iterator

import numpy as np

from kinloss.models.kinship.regime import Regime

# The parents' kin that a newborn starts with, through which parents, and who bears more.
_EQUATIONS = {
    "child_of_woman": (None, "", "woman"),
    "grandchild_of_woman": (None, "", "child_of_woman"),
    "child": (None, "", "focal"),
    "grandchild": (None, "", "child"),
    "great_grandchild": (None, "", "grandchild"),
    "parent": ("focal", "both", None),
    "grandparent": ("parent", "both", None),
    "great_grandparent": ("grandparent", "both", None),
    "older_sibling": ("child", "one", None),
    "younger_sibling": (None, "", "parent"),
    "niece_nephew_via_older": ("grandchild", "one", "older_sibling"),
    "niece_nephew_via_younger": (None, "", "younger_sibling"),
    "older_aunt_uncle": ("older_sibling", "both", None),
    "younger_aunt_uncle": ("younger_sibling", "both", "grandparent"),
    "cousin_via_older": ("niece_nephew_via_older", "both", "older_aunt_uncle"),
    "cousin_via_younger": ("niece_nephew_via_younger", "both", "younger_aunt_uncle"),
}
_OF_MOTHER = {"child": "child_of_woman", "grandchild": "grandchild_of_woman"}
State = dict[str, np.ndarray]  # by (sex and age of kin, age of Focal)


def dense_kin(regime: Regime, focal: int) -> Iterator[tuple[State, State]]:
    """The living kin and their deaths in each year, for a regime without stages."""
    years, sexes, _, ages = regime.survival.shape
    corrected = regime.method.name == "corrected"
    people = np.eye(sexes * ages)
    kin = {"woman": people[:, :ages], "focal": people[:, focal * ages :][:, :ages]}

    def start(name: str, year: int, state: State) -> np.ndarray:
        source, through, _ = _EQUATIONS[name]
        parents = regime.parents[year, :, 0]
        if source is None:
            return np.zeros(sexes * ages)
        if source == "focal":
            return parents.ravel()
        if through == "both":
            return state[source] @ parents.sum(axis=0)
        if corrected:
            return state[_OF_MOTHER[source]] @ parents[0]
        return state[source] @ parents[focal]

    def births(name: str, year: int) -> tuple[np.ndarray | float, np.ndarray | float]:
        """Those added before the step, and after it."""
        bearers = _EQUATIONS[name][2]
        if bearers is None:
            return 0.0, 0.0
        fertility, survival = regime.fertility[year].flatten(), regime.survival[year].ravel()
        if bearers in ("parent", "grandparent"):
            fertility[ages:] = 0
        matrix = np.outer(people[:, ::ages] @ regime.newborn, fertility)
        if not corrected:
            return 0.0, matrix @ kin[bearers]
        later = matrix if bearers in ("focal", "woman") else matrix * survival
        return matrix @ kin[bearers] / 2, later @ kin[bearers] / 2

    ageing = _ageing(regime.survival[0, :, 0])
    for name in _EQUATIONS:
        early, late = (np.broadcast_to(b, (sexes * ages, ages)) for b in births(name, 0))
        columns = [start(name, 0, kin)]
        for age in range(ages - 1):
            columns.append(ageing @ (columns[-1] + early[:, age]) + late[:, age])
        kin[name] = np.column_stack(columns)
    for year in range(years):
        ageing, deaths, new = _ageing(regime.survival[year, :, 0]), {}, dict(kin)
        for name in _EQUATIONS:
            before, after = births(name, year)
            deaths[name] = (1 - ageing.sum(axis=0))[:, None] * (kin[name] + before)
            new[name] = np.roll(ageing @ (kin[name] + before) + after, 1, axis=1)
            new[name][:, 0] = start(name, min(year + 1, years - 1), new if corrected else kin)
        yield kin, deaths
        kin = new


def _ageing(survival: np.ndarray) -> np.ndarray:
    """U: survival below the diagonal, and in the corner for the open age; a block for each sex."""
    matrix, ages = np.zeros((survival.size, survival.size)), survival.shape[1]
    cells = np.arange(survival.size)
    matrix[cells + (cells % ages < ages - 1), cells] = survival.ravel()
    return matrix
