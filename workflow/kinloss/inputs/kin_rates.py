"""The rates that `kinloss kin` reads: the rates table, with draws, stages and parents' ages."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kinloss.errors import KinlossError, warn
from kinloss.inputs import rates as shared
from kinloss.inputs.columns import AGE, YEAR
from kinloss.labels import SEXES, listing, select
from kinloss.models.kinship.regime import Rates, survival_from
from kinloss.tables.layout import Column, Layout
from kinloss.tables.read import Source, Table, read_table

ANY_YEAR = replace(YEAR, optional=True, minimum=0)
_KEYS = (
    replace(shared.COUNTRY, optional=True),
    Column("draw", "label", "One whole set of rates", optional=True),
    ANY_YEAR,
    shared.SEX_OR_BOTH,
    Column("stage", "label", "Everyone is born into that of the first row", optional=True),
    AGE,
)
_PARENT_SHARE = Column(
    "parent_share",
    "number",
    "Share of the year's births by the parent's age",
    optional=True,
    may_be_empty=True,
    minimum=0,
)
_DEATHS = (shared.MORTALITY, shared.SURVIVAL)
_BIRTHS = (replace(shared.FERTILITY, maximum=None), shared.POPULATION, _PARENT_SHARE)
KIN_RATES = Layout("rates", "Death and birth rates by sex and age", _KEYS, _DEATHS + _BIRTHS)
BASELINE = Layout("baseline", "Death rates to compare with", _KEYS, _DEATHS)
_AXES = ("draw", "year", "sex", "stage", "age")
# A table that ends before this age is a worked example, in which one step is a phase of life.
_HUMAN_AGES, _MOST_BIRTHS_IN_A_PHASE = 15, 10


@dataclass(frozen=True)
class KinRates:
    name: str
    levels: dict[str, list[Any]]  # of the keys that the table has
    draws: list[Rates]  # one, if the table has no draws

    @property
    def years(self) -> list[int]:
        """Empty if the rates never change."""
        return self.levels["year"] if len(self.levels.get("year", ())) > 1 else []


def read_kin_rates(source: Source, country: str | None, sexes: str | None) -> KinRates:
    whole = one_country(read_table(source, KIN_RATES), country)
    table = shared.without_both(whole)
    if sexes == "two" and not (table.rows.sex == "male").any():
        raise KinlossError(
            table.name,
            "there are no male rows, which two sexes need",
            "Add rows of sex 'male' with men's survival or mortality; their fertility may be "
            "empty. Or count the female line only, with --sexes one.",
        )
    if sexes == "one":
        table = table.where(table.rows.sex == "female")
    levels = shared.complete_levels(table)
    if "stage" in levels:
        levels["stage"].sort(key=list(whole.rows.stage.unique()).index)
    _check_births(table)
    arrays = [_survival(table, levels), *(_by_sex(table, c.name, levels) for c in _BIRTHS)]
    return KinRates(table.name, levels, [Rates(*draw) for draw in zip(*arrays, strict=True)])


def read_baseline(source: Source, country: str | None, rates: KinRates) -> dict[Any, np.ndarray]:
    """Survival by draw, in the order of the draws of `rates`; by None if there are no draws."""
    table = read_table(source, BASELINE)
    if "country" in table.rows:
        several = table.rows.country.nunique() > 1
        table = one_country(table, rates.levels.get("country", [country])[0] if several else None)
    table = table.where(table.rows.sex.isin(rates.levels["sex"]))
    levels = shared.complete_levels(shared.without_both(table))
    compared = ["sex", "age", "stage"]
    compared += ["year"] * (bool(rates.years) or len(levels.get("year", ())) > 1)
    compared += ["draw"] * ("draw" in levels and "draw" in rates.levels)
    for key in compared:
        own, others = set(levels.get(key, ())), set(rates.levels.get(key, ()))
        if own != others:
            odd = min(own ^ others)
            raise KinlossError(
                table.name,
                f"{key} {odd} is in {'this table' if odd in own else rates.name} only",
                "Give the baseline the same years, sexes, ages and draws as the rates.",
            )
        if key in levels:
            levels[key] = rates.levels[key]
    return dict(zip(levels.get("draw", [None]), _survival(table, levels), strict=True))


def one_country(table: Table, country: str | None) -> Table:
    if "country" not in table.rows:
        if country is not None:
            raise KinlossError(table.name, "there is no column 'country'", "Leave out --country.")
        return table
    known = list(table.rows.country.unique())
    chosen = known if country is None else select([str(country)], known, "country")
    if len(chosen) > 1:
        raise KinlossError(
            table.name,
            f"it holds {len(chosen)} countries",
            f"Pick one with --country, such as {listing(chosen[:3], 'or')}.",
        )
    return table.where(table.rows.country == chosen[0])


def _array(table: Table, column: str, levels: dict[str, list[Any]]) -> np.ndarray:
    """By (draw, year, sex, stage, age), whichever of them the table has."""
    shape = [len(levels.get(axis, [None])) for axis in _AXES]
    if column not in table.rows:
        return np.full(shape, np.nan)
    return table.to_array(column, {a: levels[a] for a in _AXES if a in levels}).reshape(shape)


def _survival(table: Table, levels: dict[str, list[Any]]) -> np.ndarray:
    column = shared.death_column(table)
    if column == "survival":
        children = table.rows.survival[table.rows.age < _HUMAN_AGES]
        if levels["age"][-1] >= _HUMAN_AGES and (children < 0.5).all():
            raise KinlossError(
                table.name,
                f"survival is below one half at every age under {_HUMAN_AGES}",
                "If these are chances of dying, qx, give 1 - qx. Name death rates 'mortality'.",
            )
        return _array(table, column, levels)
    shared.refuse_immortal(table, column)
    if levels["age"][-1] < 100:
        warn(
            f"{table.name} ends at age {levels['age'][-1]}, and that age's death rate holds for "
            "all who are older. This keeps too many very old kin alive; go on to 100 if you can."
        )
    return survival_from(_array(table, column, levels))


def _by_sex(table: Table, column: str, levels: dict[str, list[Any]]) -> np.ndarray:
    """Empty cells are 0, but NaN stands for a sex whose cells are all empty."""
    values = _array(table, column, levels)
    unknown = np.isnan(values).all(axis=(0, 1, 3, 4), keepdims=True)
    return np.where(unknown, np.nan, np.nan_to_num(values))


def _check_births(table: Table) -> None:
    rows = table.rows
    last = rows.age.max()
    most = 1 if last >= _HUMAN_AGES else _MOST_BIRTHS_IN_A_PHASE
    table.refuse(
        rows.fertility > most,
        lambda row: f"fertility is {row.fertility:.12g}, which is above {most}",
        shared.FERTILITY.if_too_large,
    )
    for name in [name for name in ("fertility", "parent_share") if name in rows]:
        table.refuse(
            (rows[name] > 0) & rows.age.isin([0, last]),
            f"{name} is not 0 at the first or the last age",
            "Give single ages from 0 to an open age beyond childbearing.",
        )
    for sex in SEXES:
        own = table.where(rows.sex == sex)
        if "population" in rows and own.rows.population.notna().any():
            own.refuse(
                own.rows.population.isna(),
                "population is empty",
                f"Fill it in on every {sex} row, or on none.",
            )
        given = own.rows.fertility.notna()
        if (sex == "female" or given.any()) and not (own.rows.fertility > 0).any():
            raise KinlossError(
                table.name,
                f"{sex} fertility is 0 at every age",
                "Give births per person and year. Where men's are unknown, leave the cells empty.",
            )
        if sex == "male" and given.any():
            # Empty cells stand for 0 only around a schedule that ends no sooner than women's.
            first = own.rows.age[given].min()
            end = rows.age[(rows.fertility > 0) | (rows.sex == sex) & rows.fertility.notna()].max()
            own.refuse(
                ~given & (own.rows.age.between(first, end) | (first == 0) | (end == last)),
                "male fertility is empty here, but given on other rows",
                "Fill it in on every male row, with 0 where there are no births, or on none.",
            )
