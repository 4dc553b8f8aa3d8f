"""The rates table from the UN's own files of WPP 2024, by single year and single age."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from kinloss.errors import KinlossError
from kinloss.inputs.locations import locations
from kinloss.provenance import Provenance
from kinloss.sources.catalogue import citations, verified
from kinloss.sources.official.wide_csv import read_blocks
from kinloss.sources.wpp import YEARS
from kinloss.sources.wpp_rates import of_women, un_rows
from kinloss.tables.write import write_parts

AGES = range(101)
_FERTILE = slice(15, 50)
_THOUSAND = 1000
_MEDIUM = "Medium"


def write_rates(downloads: list[Path], variant: str, table: Path, provenance: Path) -> None:
    files = verified(downloads)

    def named(part: str) -> list[Path]:
        return [path for name, path in files.items() if part in name]

    by_sex = [named(f"Medium_{sex}") for sex in ("Female", "Male")]
    women = read_annual(by_sex[0], ["mx"])
    held = ~np.isnan(women).all(axis=(1, 2, 3))
    countries = [country for country, is_held in zip(locations(), held, strict=True) if is_held]
    if not countries:
        raise KinlossError(by_sex[0][0], "it has no rates of any country", "Download it again.")

    def complete(paths: list[Path], values: np.ndarray, ages: slice = slice(None)) -> np.ndarray:
        values = values[held]
        for country, year, _, age in np.argwhere(~(values[..., ages] >= 0))[:1]:
            at_age = f", age {AGES[ages][age]}" if values.shape[-1] > 1 else ""
            raise KinlossError(
                " and ".join(map(str, paths)),
                f"there is no value for {countries[country]}, year {YEARS[year]}{at_age}",
                "Use the UN's whole file, with every single year and age.",
            )
        return values

    mortality = [complete(by_sex[0], women), complete(by_sex[1], read_annual(by_sex[1], ["mx"]))]
    paths = named("Fertility")
    fertility = complete(paths, read_annual(paths, ["ASFR"], variant.capitalize()), _FERTILE)
    paths = named("Population")
    population = complete(paths, read_annual(paths, ["PopFemale", "PopMale"]))
    paths = named("Indicators")
    indicators = complete(paths, read_annual(paths, ["Births", "SRB"], by_age=False))

    def rows(position: int) -> pa.Table:
        births, boys_per_100_girls = indicators[position, :, :, 0].T
        girls = _THOUSAND * births / (1 + boys_per_100_girls / 100)
        born = np.full((2, len(YEARS), len(AGES)), np.nan)
        born[..., 0] = girls, _THOUSAND * births - girls
        return un_rows(
            countries[position],
            mortality=np.stack([of_sex[position, :, 0] for of_sex in mortality]),
            fertility=of_women(np.nan_to_num(fertility[position, :, 0]) / _THOUSAND),
            population=_THOUSAND * population[position].swapaxes(0, 1),
            births=born,
        )

    write_parts(map(rows, sorted(range(len(countries)), key=countries.__getitem__)), table)
    Provenance(
        "real",
        f"UN World Population Prospects 2024, {variant} variant, by single year and age. Rates "
        "from 2024 are projections, and births before age 15 and after 49 are left out.",
        citations(downloads),
    ).write(provenance)


def read_annual(
    paths: Sequence[Path], columns: Sequence[str], variant: str = _MEDIUM, by_age: bool = True
) -> np.ndarray:
    """By (each country of `locations`, year, column, age); NaN where the files have no value.

    The medium variant serves for the years that `variant` lacks, which are the past ones.
    """
    values = np.full(
        (len(locations()), len(YEARS), len(columns), len(AGES) if by_age else 1), np.nan
    )
    by_variant = np.zeros(values.shape[:2], bool)
    for rows in _country_rows(paths, [*columns, *["AgeGrpStart"] * by_age]):
        for name in dict.fromkeys([variant, _MEDIUM]):
            own = rows[rows.Variant == name]
            country, year = own.country.to_numpy(), own.Time.to_numpy(int) - YEARS.start
            age = own.AgeGrpStart.to_numpy(int) if by_age else np.zeros(len(own), int)
            use = (name == variant) | ~by_variant[country, year]
            values[country[use], year[use], :, age[use]] = own[list(columns)].to_numpy()[use]
            by_variant[country, year] |= name == variant
    if not by_variant.any():
        raise KinlossError(
            paths[0], f"it has no country of the variant '{variant}'", "Download it again."
        )
    return values


def _country_rows(paths: Sequence[Path], columns: list[str]) -> Iterator[pd.DataFrame]:
    """The rows of countries, without those of regions."""
    codes = pd.Index([location.m49 for location in locations().values()], dtype=float)
    for path in paths:
        for rows in read_blocks(path, ["LocID", "Time", *columns], ["Variant"]):
            rows = rows.assign(country=codes.get_indexer(rows.LocID))
            keep = (rows.country >= 0) & rows.Time.between(YEARS[0], YEARS[-1])
            if "AgeGrpStart" in rows:
                keep &= rows.AgeGrpStart.between(AGES[0], AGES[-1])
            yield rows[keep]
