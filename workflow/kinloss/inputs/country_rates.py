"""The rates table as the world studies take it: checked, stored, and as each country's arrays."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from kinloss.inputs.locations import WORLD
from kinloss.inputs.rates import (
    RATES,
    complete_levels,
    death_column,
    parts,
    refuse_immortal,
    without_both,
)
from kinloss.labels import SEXES
from kinloss.models.life_table import death_rate_by_sex
from kinloss.models.rates import BOYS_PER_GIRL, Rates, births_from_women
from kinloss.tables.read import Source, Table, read_table
from kinloss.tables.write import long_table

_GIRLS_WITHOUT_COUNTS = 100_000
_LOWEST_GOOD_OPEN_AGE = 100
_NO_MEN = (
    "there are no male rows, so sons get the female death rates. Where sons die earlier, "
    "losses are understated."
)
_LOW_OPEN_AGE = (
    f"the open age is below {_LOWEST_GOOD_OPEN_AGE}. Its one death rate keeps too many very old "
    "mothers alive, which overstates losses and the age at loss."
)
_NO_FERTILITY = "women's fertility is 0 or empty throughout, so there are no children to lose."
NO_COUNTS = (
    "there is neither `births` nor `population`, so counts and weighted means are for "
    f"{_GIRLS_WITHOUT_COUNTS:,} girls born in each year."
)


def rates_table(
    countries: Sequence[str],
    regions: Sequence[str],
    years: range,
    sexes: Sequence[str] = SEXES,
    **columns: np.ndarray,
) -> pd.DataFrame:
    """Rows in the stored order, from arrays by (country, year, sex, age)."""
    ages = columns["mortality"].shape[-1]
    levels = {
        "country": pd.CategoricalIndex(countries),
        "year": np.array(years, dtype="int16"),
        "sex": pd.CategoricalIndex(sexes),
        "age": np.arange(ages, dtype="int16"),
    }
    region = pd.Categorical(regions).repeat(len(years) * len(sexes) * ages)
    return long_table(levels, **columns).assign(region=region)


def read_rates(source: Source) -> pd.DataFrame:
    """A user's table, checked and in the stored order, with `survival` turned into `mortality`."""
    table = read_table(source, RATES)
    rows = pd.concat([_checked(*part) for part in parts(table, "country")])
    return rows.astype({"country": "category", "sex": "category", "region": "category"})


def _checked(country: str, table: Table) -> pd.DataFrame:
    table = without_both(table)
    levels = complete_levels(table)
    levels = {key: levels[key] for key in ("year", "sex", "age")}
    name = death_column(table)
    refuse_immortal(table, name)
    counts = _checked_counts(table)
    columns = {c: table.to_array(c, levels)[None] for c in (name, "fertility", *counts)}
    if name == "survival":
        dying = 1 - columns.pop(name)
        by_sex = [death_rate_by_sex(dying[:, :, i], sex) for i, sex in enumerate(levels["sex"])]
        columns = {"mortality": np.stack(by_sex, axis=2), **columns}
    years = range(levels["year"][0], levels["year"][-1] + 1)
    return rates_table([country], [_region(table)], years, levels["sex"], **columns)


def _checked_counts(table: Table) -> list[str]:
    """Which of `population` and `births` a country gives. Each must be whole for a sex."""
    rows = table.rows
    given = [name for name in ("population", "births") if name in rows and rows[name].notna().any()]
    if "births" in given:
        table.refuse(
            (rows.age > 0) & (rows.births > 0),
            "births stands on a row of an age above 0",
            "Give each year's girls and boys on their rows of age 0, not births by mother's age.",
        )
    for name in given:
        belongs = (rows.age == 0) | (name == "population")
        for_men = (belongs & (rows.sex == "male") & rows[name].notna()).any()
        table.refuse(
            belongs & ((rows.sex == "female") | for_men) & rows[name].isna(),
            f"{name} is empty, but other rows of the country give it",
            "Fill it in, or leave it empty for the whole country.",
        )
    return given


def _region(table: Table) -> str:
    if "region" not in table.rows:
        return ""
    labels = table.rows.region
    region = next(filter(None, labels.unique()), "")
    table.refuse(
        (labels != region) & (labels != ""),
        lambda row: f"the region is '{row.region}', but '{region}' in an earlier row",
        "Give each country one region.",
    )
    if region.casefold() == WORLD:
        table.refuse(
            labels == region, f"'{WORLD}' is kept for all countries together", "Rename the region."
        )
    return region


def stored_countries(path: Path) -> Iterator[tuple[str, str, Rates, list[str]]]:
    """Each country of a table that kinloss stored: its region, its rates and the doubts on them."""
    for country, rows in pd.read_parquet(path).groupby("country", observed=True):
        yield country, rows.region.iloc[0], *_completed(rows)


def _completed(rows: pd.DataFrame) -> tuple[Rates, list[str]]:
    """Fill in what a table may leave out."""
    first, ages = int(rows.year.iloc[0]), int(rows.age.iloc[-1]) + 1
    shape = (int(rows.year.iloc[-1]) - first + 1, -1, ages)

    def column(name: str) -> np.ndarray:
        both = np.full((len(SEXES), shape[0], ages), np.nan)
        if name in rows:
            given = rows[name].to_numpy().reshape(shape).swapaxes(0, 1)
            both[: len(given)] = given
        return both

    mortality, fertility, population = map(column, ("mortality", "fertility", "population"))
    births = column("births")[..., 0].copy()
    no_men, no_population = np.isnan(mortality[1]).all(), np.isnan(population).all()
    no_counts = no_population and np.isnan(births).all()
    if no_men:
        mortality[1] = mortality[0]
    known = 1 if np.isnan(fertility[1]).all() else 2
    fertility[:known] = np.nan_to_num(fertility[:known])
    if no_counts:
        births[0] = _GIRLS_WITHOUT_COUNTS
    elif np.isnan(births).all():
        births = births_from_women(fertility[0], population[0])
    if np.isnan(births[1]).all():
        births[1] = BOYS_PER_GIRL * births[0]
    doubts = {
        _NO_MEN: no_men,
        _LOW_OPEN_AGE: ages <= _LOWEST_GOOD_OPEN_AGE,
        _NO_FERTILITY: not fertility[0].any(),
        NO_COUNTS: no_counts,
    }
    rates = Rates(first, mortality, fertility, births, None if no_population else population)
    return rates, [doubt for doubt, holds in doubts.items() if holds]
