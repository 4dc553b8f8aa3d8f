"""A folder of WONDER exports to the tables of population and deaths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from kinloss.errors import KinlossError
from kinloss.inputs.vital_counts import ALL, OTHER
from kinloss.models.ungrouping import split
from kinloss.sources.official.us_groups import OPEN_AGE
from kinloss.sources.official.wonder_counts import KEYS, counts_of
from kinloss.sources.official.wonder_export import Export

# Deaths per person at 85 and over, relative to the five ages before: 2.2 in the US in 1999-2020.
_OPEN_AGE_MORTALITY = 2.2
_SAME_QUERY = "Make all exports with the same groups, years and age groups."


@dataclass(frozen=True)
class WonderTables:
    population: pd.DataFrame
    deaths: pd.DataFrame
    notes: list[str]


def cause_of(export: Export) -> str:
    """The file's name up to its first dot names the cause: stroke.txt, stroke.2018-2024.txt."""
    name = export.path.name.partition(".")[0]
    if export.is_of_a_cause and name.lower() in (ALL, OTHER):
        raise KinlossError(
            export.path, "its footer limits the causes of death", "Name the file after its cause."
        )
    return name if export.is_of_a_cause else ALL


def gather(exports: Sequence[Export], column: str, notes: list[str]) -> pd.DataFrame:
    """Exports that continue one another, as one frame with the index KEYS."""
    parts = []
    for export in exports:
        counts = counts_of(export, column)
        parts.append(counts.rows.assign(file=str(export.path)))
        notes += counts.notes
    rows = pd.concat(parts, ignore_index=True).set_index(KEYS).sort_index()
    for cell in rows.index[rows.index.duplicated()][:1]:
        raise KinlossError(
            " and ".join(rows.file.loc[[cell]]),
            f"both hold the {column} of {_named(cell)}",
            "Export each year once. If they differ in cause, the files must have different names.",
        )
    return rows


def wonder_tables(exports: Sequence[Export]) -> WonderTables:
    notes: list[str] = []
    by_cause: dict[str, list[Export]] = {}
    for export in exports:
        if export.measure == "deaths":
            by_cause.setdefault(cause_of(export), []).append(export)
    if ALL not in by_cause:
        raise KinlossError(
            exports[0].path.parent,
            "no export holds the deaths from all causes",
            "Export the same query once more, without a cause of death.",
        )
    of_population = [export for export in exports if export.measure == "population"]
    _check_same_query([*(e for parts in by_cause.values() for e in parts), *of_population])
    grouped = {cause: gather(parts, "deaths", notes) for cause, parts in by_cause.items()}
    deaths = _deaths(grouped, _is_grouped(by_cause[ALL][0]))
    with_population = [e for e in by_cause[ALL] if "population" in e.table.rows]
    population = _population([*with_population, *of_population], deaths[ALL], notes)
    by_race = [export for export in by_cause[ALL] if "race" in export.table.rows]
    series = {"Race" in {*export.groupings("race"), *export.filters} for export in by_race}
    if len(series) > 1:
        notes.append(
            "The exports join bridged and single race, which class people of several races "
            "differently: rates by group may jump where they meet."
        )
    return WonderTables(
        population.rename("population").reset_index(),
        deaths.reset_index().melt(KEYS, None, "cause", "deaths").dropna(),
        notes,
    )


def _check_same_query(exports: list[Export]) -> None:
    for export in exports[1:]:
        both = f"{exports[0].path} and {export.path}"
        if export.hidden_limits != exports[0].hidden_limits:
            raise KinlossError(both, "they cover different people", _SAME_QUERY)
        if export.measure == "deaths" and export.groupings("age") != exports[0].groupings("age"):
            raise KinlossError(both, "their age groups differ", _SAME_QUERY)


def _deaths(grouped: dict[str, pd.DataFrame], in_groups: bool) -> pd.DataFrame:
    """By single age, with a column for each cause; NaN in the years that a cause lacks."""
    every = grouped.pop(ALL)
    counts, estimated = pd.DataFrame(index=every.index), every.estimated > 0
    for cause, rows in grouped.items():
        for cell in rows.index.difference(every.index)[:1]:
            raise KinlossError(
                rows.file[cell], f"the export of all causes lacks {_named(cell)}", _SAME_QUERY
            )
        people, held = (frame.index.droplevel(["year", "age"]) for frame in (every, rows))
        for group, sex in people.difference(held)[:1]:
            raise KinlossError(
                rows.file.iloc[0],
                f"it has no rows for group {group}, sex {sex}",
                f"{_SAME_QUERY} Show zero and suppressed values.",
            )
        counts[cause] = rows["count"]
        estimated |= rows.estimated.reindex(every.index, fill_value=0) > 0
    other = every["count"] - counts.sum(axis=1)
    # Sharing out the unknown may move a fraction of a death, and estimates may be off by more.
    for cell in other.index[(other <= -1) & ~estimated][:1]:
        raise KinlossError(
            every.file[cell],
            f"the causes add up to more than all deaths for {_named(cell)}",
            "Export causes that do not overlap.",
        )
    single = pd.DataFrame({OTHER: _single_ages(other.clip(lower=0), in_groups, 0)})
    years = single.index.get_level_values("year")
    for cause, rows in grouped.items():
        covered = years.isin(rows.index.get_level_values("year"))
        single[cause] = _single_ages(counts[cause], in_groups, 0).where(covered)
    return single.assign(**{ALL: single.sum(axis=1)}).drop(columns=OTHER)


def _population(exports: list[Export], deaths: pd.Series, notes: list[str]) -> pd.Series:
    """Each cell from the first export that has it."""
    population = pd.Series(np.nan, deaths.index)
    for export in exports:
        counts = gather([export], "population", notes)["count"]
        population = population.fillna(_single_ages(counts, _is_grouped(export), np.nan))
    by_age, dying = population.unstack("age"), deaths.unstack("age")
    is_closed = population.index.get_level_values("age") < OPEN_AGE
    for cell in population.index[population.isna() & is_closed][:1]:
        raise KinlossError(
            "the WONDER exports",
            f"none holds the population of {_named(cell)}",
            "Export all causes with Population ticked, or add an export of population estimates.",
        )
    if by_age[OPEN_AGE].isna().any():
        before = list(range(OPEN_AGE - 5, OPEN_AGE))
        per_death = by_age[before].sum(axis=1) / dying[before].sum(axis=1).clip(lower=1)
        estimate = (dying[OPEN_AGE] * per_death / _OPEN_AGE_MORTALITY).round()
        by_age[OPEN_AGE] = by_age[OPEN_AGE].fillna(estimate)
        notes.append(
            f"WONDER's deaths come without the population aged {OPEN_AGE}+, so it is approximated "
            "from the deaths. That affects life expectancy, and no count of children. For the real "
            "one, add an export of population estimates."
        )
    return by_age.stack()


def _single_ages(counts: pd.Series, grouped: bool, absent: float) -> pd.Series:
    """Age groups split into single ages, and all ages from the open one on added up."""
    by_age = counts.unstack("age").fillna(absent)
    single = by_age.loc[:, by_age.columns < OPEN_AGE]
    if grouped and len(edges := single.columns):
        spread = split(single.to_numpy(), [*edges, OPEN_AGE])
        single = pd.DataFrame(spread, single.index, range(edges[0], OPEN_AGE))
    single = single.reindex(columns=range(OPEN_AGE + 1), fill_value=absent)
    single[OPEN_AGE] = by_age.loc[:, OPEN_AGE:].sum(axis=1, min_count=1).fillna(absent)
    return single.rename_axis(columns="age").stack()


def _is_grouped(export: Export) -> bool:
    """Whether its ages are groups. Each is split up to the next, so none may be missing."""
    groups = export.table.rows.query(f"age < {OPEN_AGE}").groupby("age").last_age.first()
    if (groups == groups.index).all():
        return False
    for last in groups[groups + 1 != [*groups.index[1:], OPEN_AGE]].iloc[:1]:
        raise KinlossError(
            export.path,
            f"no age group starts at {last + 1:g}",
            "Export it again for all ages, with zero values and suppressed values shown.",
        )
    return True


def _named(cell: tuple) -> str:
    return ", ".join(f"{key} {value}" for key, value in zip(KEYS, cell, strict=True))
