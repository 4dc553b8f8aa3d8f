"""The agencies' files read without ado, and without a check of what they hold."""

import zipfile
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from kinloss.inputs.locations import locations


def count_deaths(path: Path, causes: Mapping[str, Mapping[str, Sequence[str]]]) -> np.ndarray:
    """Residents' deaths by (origin, race, cause, sex, age), line by line, from 2021 on."""
    rules = [
        {part: [text.replace(".", "").split("-") for text in own] for part, own in rule.items()}
        for rule in causes.values()
    ]

    def within(code: str, ranges: list[list[str]]) -> bool:
        return any(ends[0] <= code and code[: len(ends[-1])] <= ends[-1] for ends in ranges)

    def cause(line: str) -> int:
        for position, rule in enumerate(rules):
            if within(line[145:149], rule["underlying"]) and (
                "mention" not in rule
                or any(within(line[at : at + 4], rule["mention"]) for at in range(343, 443, 5))
            ):
                return position
        return len(rules)

    deaths = np.zeros((3, 3, len(causes) + 1, 2, 87), int)
    with zipfile.ZipFile(path) as archive, archive.open("records.txt") as file:
        for line in map(bytes.decode, file):
            if line[19] == "4":
                continue
            origin = {"2": 0, "1": 1}.get(line[483], 2)
            race = {"01": 0, "02": 1}.get(line[488:490], 2)
            age = min(int(line[70:73]), 85) if line[69] == "1" else 0
            if line[69] == "9" or line[69:73] == "1999":
                age = 86
            deaths[origin, race, cause(line), int(line[68] == "M"), age] += 1
    return deaths


def death_rates(path: Path) -> np.ndarray:
    """One of the UN's life tables, read whole by pandas: mx by (country, year, age)."""
    rows = pd.read_csv(path, usecols=["LocID", "Time", "AgeGrpStart", "mx"])
    by_age = rows[rows.LocID.isin([place.m49 for place in locations().values()])].pivot(
        index=["LocID", "Time"], columns="AgeGrpStart", values="mx"
    )
    held = [place.m49 for place in locations().values() if place.m49 in by_age.index]
    return np.array([by_age.loc[code] for code in held])
