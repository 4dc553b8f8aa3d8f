"""A few columns of a very large delimited file, a block of rows at a time."""

import csv
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from kinloss.errors import KinlossError
from kinloss.sources.official.packed import unpacked

_AGAIN = "Check that this is the agency's file of that name, whole and unchanged."
_BLOCK = 1 << 23


def column_names(path: Path, delimiter: str = ",") -> list[str]:
    with unpacked(path) as stream:
        return _names(stream.readline(_BLOCK), delimiter)


def read_blocks(
    path: Path, numbers: Sequence[str], labels: Sequence[str] = (), delimiter: str = ","
) -> Iterator[pd.DataFrame]:
    """The named columns, found in any letter case, indexed by line. Empty numbers are NaN."""
    types = dict.fromkeys(numbers, pa.float64()) | dict.fromkeys(labels, pa.binary())
    with unpacked(path) as stream:
        header = _matched(path, _names(stream.readline(_BLOCK), delimiter), types)
        line = 2
        while block := stream.read(_BLOCK) + stream.readline(_BLOCK):
            try:
                rows = pyarrow.csv.read_csv(
                    pa.BufferReader(block),
                    pyarrow.csv.ReadOptions(
                        column_names=header, use_threads=False, block_size=len(block) + 1
                    ),
                    pyarrow.csv.ParseOptions(delimiter=delimiter),
                    pyarrow.csv.ConvertOptions(column_types=types, include_columns=list(types)),
                )
            except pa.ArrowInvalid as fault:
                place = f"{path}, counting rows from line {line}"
                raise KinlossError(place, str(fault)[:160], _AGAIN) from None
            frame = rows.to_pandas(strings_to_categorical=True, use_threads=False)
            for name in labels:
                frame[name] = frame[name].cat.rename_categories(_text)
            yield frame.set_axis(range(line, line + len(frame)))
            line += len(frame)
    if line == 2:
        raise KinlossError(path, "the table has no rows", _AGAIN)


def _text(raw: bytes) -> str:
    """The UN's files of 2024 are in UTF-8, and some earlier ones in Latin-1."""
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("latin-1")


def _names(line: bytes, delimiter: str) -> list[str]:
    return next(csv.reader([_text(line).strip()], delimiter=delimiter), [])


def _matched(path: Path, header: list[str], wanted: Mapping[str, object]) -> list[str]:
    """The header with the wanted names spelt as asked. An exact match wins: lx is not Lx."""
    lower = [name.lower() for name in header]
    matched = [f"unread {position}" for position in range(len(header))]
    for name in wanted:
        if name.lower() not in lower:
            raise KinlossError(path, f"there is no column '{name}'", _AGAIN)
        matched[header.index(name) if name in header else lower.index(name.lower())] = name
    return matched
