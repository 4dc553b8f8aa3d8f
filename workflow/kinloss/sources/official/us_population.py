"""US mid-year population: SEER's by bridged race, and the Census Bureau's by single race.

Both readers give each year's people by (origin, race, sex, age).
"""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from kinloss.errors import KinlossError
from kinloss.sources.official import us_groups
from kinloss.sources.official.fixed_width import read_records
from kinloss.sources.official.us_groups import OPEN_AGE
from kinloss.sources.official.wide_csv import column_names, read_blocks
from kinloss.tables.table import Table

_SHAPE = (2, 3, 2, OPEN_AGE + 1)
# Each field, with its lowest and highest code.
_SEER = {
    "year": ((1, 4), 1990, 2200),
    "race": ((14, 14), 1, 4),
    "origin": ((15, 15), 0, 1),
    "sex": ((16, 16), 1, 2),
    "age": ((17, 18), 0, 99),
    "population": ((19, 26), 0, 10**8),
}
_CENSUS_CODES = {"SEX": 2, "ORIGIN": 2, "RACE": 6, "AGE": OPEN_AGE}  # the highest of each


def read_seer(path: Path) -> dict[int, np.ndarray]:
    """All counties together, with the hurricane evacuees of 2005, who are in no county."""
    by_year: dict[int, np.ndarray] = {}
    for records in read_records(path):
        codes = {}
        for name, (field, lowest, highest) in _SEER.items():
            codes[name] = records.number(field)
            bad = (codes[name] < lowest) | (codes[name] > highest)
            records.refuse(bad, name, field, f"{lowest} to {highest}")
        cells = _cells(codes["origin"] == 1, codes["race"], codes["sex"], codes["age"])
        for year in np.unique(codes["year"]):
            own = codes["year"] == year
            by_year[int(year)] = by_year.get(year, 0) + _tally(cells[own], codes["population"][own])
    if not any(people[..., -1].any() for people in by_year.values()):
        raise KinlossError(
            path, f"nobody is aged {OPEN_AGE} or over", "Use SEER's file by single years of age."
        )
    return by_year


def read_census(path: Path) -> dict[int, np.ndarray]:
    """All states together. The file's own totals over sex and origin, coded 0, are passed over."""
    estimates = [name for name in column_names(path) if re.fullmatch(r"POPESTIMATE\d{4}", name)]
    rows = pd.concat(read_blocks(path, ["STATE", *_CENSUS_CODES, *(estimates or ["POPESTIMATE"])]))
    table = Table(str(path), rows)
    for name, highest in _CENSUS_CODES.items():
        table.refuse(
            ~rows[name].isin(range(highest + 1)),
            f"{name} is not a code from 0 to {highest}",
            "Use the file for six race groups, sc-est<year>-alldata6.csv.",
        )
    table.refuse(~(rows[estimates] >= 0).all(axis=1), "a count is missing", "Download it again.")
    rows = rows[(rows[["STATE", "SEX", "ORIGIN", "RACE"]] > 0).all(axis=1)]
    race, sex, age = (rows[name].to_numpy(int) for name in ("RACE", "SEX", "AGE"))
    cells = _cells(rows.ORIGIN.to_numpy() == 2, race, sex, age)
    return {int(name[-4:]): _tally(cells, rows[name].to_numpy()) for name in estimates}


def _cells(
    is_hispanic: np.ndarray, race: np.ndarray, sex: np.ndarray, age: np.ndarray
) -> np.ndarray:
    """Both agencies code White 1, Black 2, men 1 and women 2."""
    origin = np.where(is_hispanic, us_groups.HISPANIC, us_groups.NOT_HISPANIC)
    race = np.select(
        [race == 1, race == 2], [us_groups.WHITE, us_groups.BLACK], us_groups.OTHER_RACE
    )
    return np.ravel_multi_index((origin, race, 2 - sex, np.minimum(age, OPEN_AGE)), _SHAPE)


def _tally(cells: np.ndarray, people: np.ndarray) -> np.ndarray:
    return np.bincount(cells, people, minlength=int(np.prod(_SHAPE))).reshape(_SHAPE)
