"""Small made-up tables of population, deaths and births, in which no name is the paper's."""

import numpy as np
import pandas as pd

from kinloss.tables.write import long_table

YEARS = range(2001, 2009)
WOMEN = dict(zip(range(10, 50, 5), (0.001, 0.03, 0.09, 0.12, 0.1, 0.05, 0.01, 0.001), strict=True))


def vital_counts(groups=("north", "south"), causes=("falls", "traffic"), years=YEARS, last_age=90):
    """Population, deaths and births. Named causes start in the third year, if there is one."""
    random = np.random.default_rng(7)
    cells = long_table(
        {"group": groups, "year": years, "sex": ["female", "male"], "age": range(last_age + 1)}
    )
    population = cells.assign(population=random.integers(40_000, 60_000, len(cells)))
    expected = population.population * (0.001 + 0.00005 * np.exp(0.09 * cells.age))
    every = random.poisson(expected)
    deaths = [cells.assign(cause="all", deaths=every)]
    for cause in causes:
        named = cells.assign(cause=cause, deaths=random.binomial(every // len(causes), 0.3))
        deaths.append(named[named.year >= years[min(2, len(years) - 1)]])
    women = long_table(
        {"group": [*dict.fromkeys([*groups, "total"])], "year": years, "age": list(WOMEN)},
        sex="female",
        width=5,
        rate=np.array(list(WOMEN.values())),
    )
    women["rate"] *= random.uniform(0.8, 1.2, len(women))
    ages = np.arange(15, 60)
    men = long_table(
        {"year": years[:4], "age": ages},
        group="total",
        sex="male",
        width=1,
        rate=0.11 * np.exp(-(((ages - 31) / 10) ** 2)),
    )
    return {
        "population": population,
        "deaths": pd.concat(deaths, ignore_index=True),
        "births": pd.concat([women, men], ignore_index=True),
    }


def write_folder(folder, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        rows.to_csv(folder / f"{name}.csv", index=False)
    return folder
