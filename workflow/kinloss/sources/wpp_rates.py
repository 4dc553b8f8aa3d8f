"""The rates table from the World Population Prospects, ungrouped so that totals are kept."""

from pathlib import Path

import numpy as np

from kinloss.inputs.country_rates import rates_table
from kinloss.inputs.locations import locations
from kinloss.labels import SEXES
from kinloss.models.ungrouping import (
    at_ages,
    linear,
    split_mortality,
    split_population,
    split_rates,
)
from kinloss.provenance import Provenance
from kinloss.sources.catalogue import citations
from kinloss.sources.wpp import COUNT_YEARS, FIRST_FERTILE_AGE, YEARS, Grouped, Revision
from kinloss.tables.write import write_table


def single_ages(mortality: np.ndarray) -> np.ndarray:
    """Death rates by (…, sex, age) from those by (…, sex, abridged age)."""
    by_sex = [split_mortality(mortality[..., i, :], sex) for i, sex in enumerate(SEXES)]
    return np.stack(by_sex, axis=-2)


def corrected_rates(grouped: Grouped) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Mortality (country, year, sex, age), fertility (country, year, age), births (…, sex)."""
    # One country at a time: the curves of all at once would take a gigabyte.
    mortality = np.stack([split_rates(own, axis=0) for own in single_ages(grouped.mortality)])
    fertility = split_rates(split_rates(grouped.fertility), axis=1)
    return mortality, at_ages(fertility, FIRST_FERTILE_AGE), split_rates(grouped.births / 5, axis=1)


def write_world(
    path: Path, countries: list[str], fertility: np.ndarray, **columns: np.ndarray
) -> None:
    """Store arrays by (country, year, sex, age). `fertility` is women's, and has no axis of sex."""
    by_sex = np.stack([fertility, np.full(fertility.shape, np.nan)], axis=2)
    columns = {"mortality": columns.pop("mortality"), "fertility": by_sex, **columns}
    regions = [locations()[country].regions["sdg"] for country in countries]
    write_table(rates_table(countries, regions, YEARS, SEXES, **columns), path)


def write_rates(
    downloads: list[Path], wpp: int, variant: str, table: Path, provenance: Path
) -> None:
    revision = Revision(downloads, wpp)
    mortality, fertility, births = corrected_rates(revision.grouped(variant))
    born = np.full(mortality.shape, np.nan)
    born[..., 0] = births
    write_world(
        table,
        revision.countries,
        fertility,
        mortality=mortality,
        population=linear(split_population(revision.population()), COUNT_YEARS, YEARS, axis=1),
        births=born,
    )
    Provenance(
        "real",
        f"UN World Population Prospects {wpp}, {variant} variant, ungrouped from five-year ages "
        "and periods. Rates from 2020 are wholly or partly projections.",
        citations(downloads),
    ).write(provenance)
