"""Made-up files in the agencies' layouts, of any size: for the benchmark and for the tests."""

import gzip
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from kinloss.tables.write import long_table

Fields = dict[int, str]  # text by its first position, counted from 1
DISTINCT_DEATHS = 20_000


def line(fields: Fields, length: int) -> bytes:
    text = bytearray(b" " * length)
    for start, value in fields.items():
        text[start - 1 : start - 1 + len(value)] = value.encode()
    return bytes(text) + b"\r\n"


def death_record(
    year: int,
    sex: str = "M",
    age: int | None = 30,
    hispanic: bool | None = False,
    race: int = 1,
    causes: Sequence[str] = ("I219",),
    residence: int = 1,
) -> bytes:
    """One death in the layout of `year`. None is unknown, and the first cause is the underlying."""
    mentions = "".join(f"{code:5}" for code in causes)
    if year < 2003:
        fields = {1: str(year)[2:]} if year < 1996 else {115: str(year)}
        fields |= {
            59: "1" if sex == "M" else "2",
            60: f"{race:02}",
            64: "999" if age is None else f"{age:03}" if age else "205",
            82: {True: "1", False: str(5 + min(race, 3)), None: "9"}[hispanic],
            142: causes[0] if year >= 1999 else "4109",
            341: mentions,
        }
    else:
        fields = {
            69: sex,
            70: "9999" if age is None else f"1{age:03}" if age else "2999",
            102: str(year),
            146: causes[0],
            344: mentions,
            484: {True: "210", False: "100", None: "998"}[hispanic],
            445 if year <= 2020 else 489: f"{race:02}",
        }
    return line({20: str(residence), **fields}, 440 if year < 2003 else 490 if year < 2020 else 817)


def death_records(year: int, count: int) -> Iterator[bytes]:
    """`count` deaths in blocks. Beyond DISTINCT_DEATHS the same people recur."""
    random, distinct = np.random.default_rng(year), min(count, DISTINCT_DEATHS)
    causes = [("I219", "I10"), ("C349",), ("X42", "T401"), ("X95", "S019")]
    ages = np.minimum(random.triangular(0, 85, 101, distinct).astype(int), 100)
    records = [
        death_record(
            year,
            sex="FM"[random.integers(2)],
            age=None if number % 500 == 1 else int(age),
            hispanic=None if number % 100 == 2 else bool(random.random() < 0.25),
            race=int(random.integers(1, 4)),
            causes=causes[random.integers(4)],
            residence=4 if number % 400 == 3 else 1,
        )
        for number, age in enumerate(ages)
    ]
    for start in range(0, count, distinct):
        yield b"".join(records[: count - start])


def write_packed(path: Path, blocks: Iterable[bytes]) -> Path:
    """Write a zip, a gzip or a plain file, by the suffix."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if path.suffix != ".zip":
        with gzip.open(path, "wb", 1) if path.suffix == ".gz" else path.open("wb") as file:
            file.writelines(blocks)
        return path
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("readme.txt", "Made up.")
        with archive.open("records.txt", "w", force_zip64=True) as member:
            member.writelines(blocks)
    return path


def delimited(frames: Iterable[pd.DataFrame], delimiter: str = ",") -> Iterator[bytes]:
    for position, frame in enumerate(frames):
        if position == 0:
            yield (delimiter.join(frame.columns) + "\n").encode()
        text = pa.BufferOutputStream()
        options = pyarrow.csv.WriteOptions(include_header=False, delimiter=delimiter)
        pyarrow.csv.write_csv(pa.Table.from_pandas(frame, preserve_index=False), text, options)
        yield text.getvalue().to_pybytes()


def seer_lines(rows: pd.DataFrame) -> Iterator[bytes]:
    """From the columns year, race, origin, sex, age and people, in SEER's codes."""
    for r in rows.itertuples():
        yield f"{r.year}AL0100199{r.race}{r.origin}{r.sex}{r.age:02}{r.people:08}\r\n".encode()


def seer_population(years: Sequence[int], people: int) -> Iterator[bytes]:
    levels = {"year": years, "race": range(1, 5), "origin": [0, 1], "sex": [1, 2], "age": range(91)}
    return seer_lines(long_table(levels, people=people))


def census_population(vintage: int, people: int) -> Iterator[bytes]:
    """Two states, with the file's own totals over sex and origin."""
    levels = {"STATE": [1, 2], "SEX": range(3), "ORIGIN": range(3), "RACE": range(1, 7)}
    rows = long_table({**levels, "AGE": range(86)}, SUMLEV=40, NAME="A state", ESTIMATESBASE2020=1)
    count = people * np.where(rows.SEX, 1, 2) * np.where(rows.ORIGIN, 1, 2)
    return delimited([rows.assign(**{f"POPESTIMATE{y}": count for y in range(2020, vintage + 1)})])


def write_un_files(folder: Path, places: Sequence[int], variants: Sequence[str]) -> list[Path]:
    """The eight files of WPP 2024 for these M49 codes. `Low` has half the medium's births."""

    def frames(years: range, ages: range, variant: str = "Medium") -> Iterator[pd.DataFrame]:
        for place in places:
            rows = long_table({"Time": years, "AgeGrpStart": ages}, LocID=place, Variant=variant)
            yield rows.assign(Location="Côte, Made-up", Notes="", AgeGrp=rows.AgeGrpStart)

    def life_table(rows: pd.DataFrame, level: float) -> pd.DataFrame:
        decline = np.exp(-0.01 * (rows.Time - 1950))
        mx = (level * (0.002 + 0.0001 * np.exp(0.09 * rows.AgeGrpStart)) * decline).round(8)
        return rows.assign(mx=mx, **dict.fromkeys(["qx", "px", "lx", "dx", "Lx", "Sx", "ex"], mx))

    def fertility() -> Iterator[pd.DataFrame]:
        for variant in variants:
            years = range(1950 if variant == "Medium" else 2024, 2101)
            for rows in frames(years, range(15, 50), variant):
                yield rows.assign(ASFR=35.0 if variant == "Low" else 70.0, PASFR=100 / 35)

    files = {
        "Fertility_by_Age1": fertility(),
        "Demographic_Indicators_Medium": (
            rows.assign(Births=41.0, SRB=105.0) for rows in frames(range(1950, 2102), range(1))
        ),
    }
    for years in (range(1950, 2024), range(2024, 2101)):
        span = f"{years[0]}-{years[-1]}"
        for sex, level in (("Female", 1.0), ("Male", 1.5)):
            by_place = frames(years, range(101))
            files[f"Life_Table_Complete_Medium_{sex}_{span}"] = map(
                life_table, by_place, [level] * len(places)
            )
        files[f"Population1JanuaryBySingleAgeSex_Medium_{span}"] = (
            rows.assign(PopMale=19.0, PopFemale=20.0) for rows in frames(years, range(101))
        )
    return [
        write_packed(folder / f"WPP2024_{name}.csv.gz", delimited(parts))
        for name, parts in files.items()
    ]


def sipp_answers(people: int) -> pd.DataFrame:
    """Respondents whose parents were 27 and 30 at the birth, and live about 80 and 74 years."""
    random = np.random.default_rng(people)
    answers = pd.DataFrame(
        {
            "SSUID": 11_428_577_000_000 + np.arange(people) // 2,
            "PNUM": 101 + np.arange(people) % 2,
            "TAGE": random.integers(0, 88, people),
            "EORIGIN": random.choice([1, 2], people, p=[0.3, 0.7]),
            "ERACE": random.choice([1, 2, 3], people, p=[0.5, 0.4, 0.1]),
            "WPFINWGT": random.uniform(2000, 9000, people).round(4),
        }
    )
    for parent, mode in (("MOM", 59), ("DAD", 50)):
        died = np.maximum(mode - random.gumbel(0, 11, people), 0).astype(int)
        is_dead = died <= answers.TAGE
        answers[f"EB{parent}"] = 1 + is_dead
        age = np.where(random.random(people) < 0.02, 999, died)
        answers[f"TB{parent}DODRAGE"] = np.where(is_dead, age, np.nan)
    return answers


def write_sipp_files(
    folder: Path,
    year: int,
    answers: pd.DataFrame,
    months: Sequence[int],
    other_columns: int,
    suffix: str = ".zip",
) -> list[Path]:
    random = np.random.default_rng(year)
    answers = answers.assign(SPANEL=2020, SWAVE=2)
    batches = [answers.iloc[start : start + 2000] for start in range(0, len(answers), 2000)]

    def persons() -> Iterator[bytes]:
        frames = (rows.assign(MONTHCODE=month) for rows in batches for month in months)
        blocks = delimited(frames, "|")
        header = next(blocks)
        yield header[:-1] + b"".join(b"|V%d" % n for n in range(other_columns)) + b"\n"
        yield from (block.replace(b"\n", b"|1|" * (other_columns // 2) + b"\n") for block in blocks)

    def weights() -> Iterator[pd.DataFrame]:
        for rows in batches:
            factors = np.insert(random.choice([0.5, 1.5], (len(rows), 240)), 0, 1, axis=1)
            weight = pd.DataFrame(factors * rows[["WPFINWGT"]].to_numpy(), rows.index).round(4)
            keys = rows[["SSUID", "PNUM", "SPANEL", "SWAVE"]].rename(columns=str.lower)
            joined = pd.concat([keys, weight.add_prefix("repwgt")], axis=1).copy()
            yield from (joined.assign(monthcode=month) for month in months)

    return [
        write_packed(folder / f"pu{year}_csv{suffix}", persons()),
        write_packed(folder / f"rw{year}_csv{suffix}", delimited(weights(), "|")),
    ]
