"""NCHS's multiple-cause mortality files: one line for each death in the United States."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from kinloss.chunks import write_arrays
from kinloss.errors import KinlossError
from kinloss.sources.catalogue import verified
from kinloss.sources.official import icd, us_groups
from kinloss.sources.official.fixed_width import Field, Records, read_records
from kinloss.sources.official.us_groups import OPEN_AGE

FIRST_ICD10_YEAR, FIRST_SINGLE_RACE_YEAR = 1999, 2021
Causes = Mapping[str, Mapping[str, Sequence[str]]]  # name, then `underlying` and perhaps `mention`
_RESIDENCE, _LIVES_ABROAD = (20, 20), 4
_UNKNOWN_AGE = OPEN_AGE + 1
_MENTIONS, _MENTION_WIDTH = 20, 5


@dataclass(frozen=True)
class _Layout:
    year: Field
    sex: Field
    age: Field
    underlying: Field
    mentions: int  # where the record-axis causes start
    race: Field
    origin: Field


def _layout(year: int) -> _Layout:
    early = _Layout((115, 118), (59, 59), (64, 66), (142, 145), 341, (60, 61), (82, 82))
    late = _Layout((102, 105), (69, 69), (70, 73), (146, 149), 344, (445, 446), (484, 486))
    if year < 2003:
        return replace(early, year=(1, 2)) if year < 1996 else early
    # Bridged race ends in 2020. The recode of origin is blank in 2021 and is renumbered in 2022,
    # so the detailed origin, which keeps its codes, is read in its place.
    return late if year < FIRST_SINGLE_RACE_YEAR else replace(late, race=(489, 490))


def write_tally(download: Path, year: int, causes: Causes, tally: Path) -> None:
    verified([download])
    deaths, abroad = count_deaths(download, year, causes)
    write_arrays(
        tally, {"year": year, "causes": list(causes), "abroad": abroad}, {"deaths": deaths}
    )


def count_deaths(path: Path, year: int, causes: Causes) -> tuple[np.ndarray, int]:
    """Residents' deaths by (origin, race, cause, sex, age), and the count of those living abroad.

    The last origin and the last age are the unknown, and the last cause is all others.
    """
    layout, shape = _layout(year), (3, 3, len(causes) + 1, 2, _UNKNOWN_AGE + 1)
    rules = {
        name: {part: icd.in_ranges(ranges) for part, ranges in rule.items()}
        for name, rule in causes.items()
    }
    deaths, abroad = np.zeros(np.prod(shape), int), 0
    for records in read_records(path):
        stated = records.number(layout.year)
        records.refuse(
            (stated != year) & (stated != year - 1900), "the year", layout.year, str(year)
        )
        residence = records.number(_RESIDENCE)
        records.refuse((residence < 1) | (residence > 4), "resident status", _RESIDENCE, "1 to 4")
        abroad += int((residence == _LIVES_ABROAD).sum())
        residents = records.where(residence != _LIVES_ABROAD)
        cells = (
            _origin(residents, layout, year),
            _race(residents, layout),
            _cause(residents, layout, rules, year),
            _sex(residents, layout),
            _age(residents, layout, year),
        )
        deaths += np.bincount(np.ravel_multi_index(cells, shape), minlength=len(deaths))
    return deaths.reshape(shape), abroad


def _sex(records: Records, layout: _Layout) -> np.ndarray:
    code = records.characters(layout.sex)[:, 0]
    records.refuse(~np.isin(code, list(b"12MF")), "sex", layout.sex, "1, 2, M or F")
    return np.isin(code, list(b"1M")).astype(int)


def _age(records: Records, layout: _Layout, year: int) -> np.ndarray:
    code = records.number(layout.age)
    # An infant is aged 0 even if the count of its months or days is unknown.
    if year < 2003:
        kinds = [code == 999, (code >= 0) & (code < 200), (code >= 200) & (code < 700)]
    else:
        unit = code // 1000
        kinds = [(code == 1999) | (unit == 9), unit == 1, np.isin(unit, (2, 4, 5, 6))]
    age = np.select(kinds, [_UNKNOWN_AGE, np.minimum(code % 1000, OPEN_AGE), 0], -1)
    records.refuse(age < 0, "age", layout.age, "a code for age")
    return age


def _origin(records: Records, layout: _Layout, year: int) -> np.ndarray:
    code = records.number(layout.origin)
    if year < 2003:
        kinds = [(code >= 1) & (code <= 5), (code >= 6) & (code <= 8), code == 9]
    else:
        kinds = [code // 100 == 2, code // 100 == 1, code >= 996]
    origin = np.select(
        kinds, [us_groups.HISPANIC, us_groups.NOT_HISPANIC, us_groups.ORIGIN_UNKNOWN], -1
    )
    records.refuse(origin < 0, "Hispanic origin", layout.origin, "a code for origin")
    return origin


def _race(records: Records, layout: _Layout) -> np.ndarray:
    code = records.number(layout.race)
    records.refuse(code < 0, "race", layout.race, "a code for race")
    return np.select(
        [code == 1, code == 2], [us_groups.WHITE, us_groups.BLACK], us_groups.OTHER_RACE
    )


def _cause(
    records: Records, layout: _Layout, rules: dict[str, dict[str, np.ndarray]], year: int
) -> np.ndarray:
    cause = np.full(len(records.lines), len(rules))
    if year < FIRST_ICD10_YEAR:
        return cause
    underlying = icd.code_numbers(records.characters(layout.underlying))
    records.refuse(underlying == icd.NO_CODE, "the cause", layout.underlying, "an ICD-10 code")
    for position, (name, rule) in enumerate(rules.items()):
        held = np.flatnonzero(rule["underlying"][underlying])
        if "mention" in rule:
            field = (layout.mentions, layout.mentions + _MENTIONS * _MENTION_WIDTH - 1)
            slots = records.where(held).characters(field).reshape(-1, _MENTIONS, _MENTION_WIDTH)
            held = held[rule["mention"][icd.code_numbers(slots)].any(axis=1)]
        for twice in held[cause[held] < position][:1]:
            raise KinlossError(
                "setting causes",
                f"the death in {records.path}, line {records.lines[twice]}, belongs to both "
                f"'{list(rules)[cause[twice]]}' and '{name}'",
                "Give the causes ranges that do not overlap; `cause_sums` adds them up.",
            )
        cause[held] = position
    return cause
