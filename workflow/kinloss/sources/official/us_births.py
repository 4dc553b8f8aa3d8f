"""US birth rates for any run of years: WONDER's where given, else NCHS's published ones."""

from collections.abc import Sequence

import pandas as pd

from kinloss.errors import KinlossError
from kinloss.labels import TOTAL, listing
from kinloss.models.life_table import ratio
from kinloss.sources.official.wonder_export import Export
from kinloss.sources.official.wonder_tables import gather

_AGE_GROUPS = range(10, 50, 5)
_SAME_PEOPLE = "Export births for the same places, origins and races as the deaths."


def birth_rates(
    published: pd.DataFrame,
    exports: Sequence[Export],
    population: pd.DataFrame,
    of_deaths: Export | None,
    notes: list[str],
) -> pd.DataFrame:
    """The births table. `of_deaths` is the query behind `population`; None is the whole US."""
    for export in exports:
        if export.hidden_limits != (of_deaths.hidden_limits if of_deaths else {}):
            raise KinlossError(export.path, "it covers other people than the deaths", _SAME_PEOPLE)
    is_nation = not (of_deaths and of_deaths.limits)
    groups, years = (
        set(population.group) | {TOTAL},
        range(population.year.min(), population.year.max() + 1),
    )
    published = published[published.group.isin(groups)].astype({"year": int, "age": int})
    women = published[published.sex == "female"]
    if exports:
        women = pd.concat([women, _rates(exports, population, is_nation, notes)])
        women = women.drop_duplicates(["group", "year", "age"], keep="last")
    complete: list[pd.DataFrame] = [women, published[published.sex == "male"]]
    borrowed: dict[tuple[int, int], list[str]] = {}
    for group, rows in women.groupby("group"):
        known = set(rows.year)
        for year in sorted(set(years) - known):
            nearest = min(known, key=lambda candidate: (abs(candidate - year), candidate))
            complete.append(rows[rows.year == nearest].assign(year=year))
            borrowed.setdefault((nearest, year), []).append(group)
    for nearest in sorted({nearest for nearest, _ in borrowed}):
        own = {year: names for (source, year), names in borrowed.items() if source == nearest}
        notes.append(
            f"The birth rates of {nearest} stand in for {listing([str(year) for year in own])} "
            f"({listing(next(iter(own.values())))}). A WONDER export of births would replace them."
        )
    return pd.concat(complete, ignore_index=True)


def _rates(
    exports: Sequence[Export], population: pd.DataFrame, is_nation: bool, notes: list[str]
) -> pd.DataFrame:
    births = gather(exports, "births", notes).reset_index()
    women = population[population.sex == "female"]
    if is_nation and TOTAL not in set(women.group):
        women = pd.concat([women, women.assign(group=TOTAL)])
    for group, file in births[~births.group.isin(women.group)][["group", "file"]].to_numpy()[:1]:
        raise KinlossError(
            file,
            f"it has births of '{group}', and the deaths have no such group",
            _SAME_PEOPLE,
        )
    # NCHS counts births at 50 and over with those at 45-49.
    counts = (
        births[births.year.isin(women.year)]
        .assign(age=(births.age // 5 * 5).clip(upper=_AGE_GROUPS[-1]))
        .pivot_table("count", ["group", "year"], "age", "sum")
        .reindex(columns=_AGE_GROUPS)
        .fillna(0)
        .stack()
    )
    at_risk = women.groupby(["group", "year", women.age // 5 * 5]).population.sum()
    rates = ratio(counts.to_numpy(), at_risk.reindex(counts.index).to_numpy())
    return counts.index.to_frame(index=False).assign(sex="female", width=5, rate=rates)
