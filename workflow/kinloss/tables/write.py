"""Making tables from arrays, writing them whole or not at all, and reading them back."""

import gzip
from collections.abc import Collection, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from kinloss.files import atomic
from kinloss.tables.formulas import as_text, as_written
from kinloss.tables.layout import Layout

# Far beyond the data's precision, and short of the last bits, which differ between processors.
RESULT_DIGITS = 10


def long_table(levels: Mapping[str, Collection[Any]], **columns: Any) -> pd.DataFrame:
    """A row for each combination of `levels`, from arrays that broadcast to one axis for each."""
    shape = [len(values) for values in levels.values()]
    keys = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    values = {name: np.broadcast_to(column, shape).ravel() for name, column in columns.items()}
    return keys.to_frame(index=False).assign(**values)


def write_table(frame: pd.DataFrame, path: Path, digits: int | None = RESULT_DIGITS) -> None:
    """Write CSV, gzipped CSV or Parquet, by the suffix. Input tables keep all digits (None)."""
    with atomic(path) as unfinished, unfinished.open("wb") as raw, _packed(raw, path) as file:
        if path.suffix == ".parquet":
            frame.to_parquet(file, index=False)
        else:
            rounding = digits and f"%.{digits}g"
            as_text(frame).to_csv(file, index=False, lineterminator="\n", float_format=rounding)


def write_parts(parts: Iterable[pd.DataFrame], path: Path) -> None:
    """Write, with all digits, one table that is too large to hold. No cell may need quotes."""
    tables = (pa.Table.from_pandas(part, preserve_index=False, nthreads=1) for part in parts)
    first = next(tables)
    with atomic(path) as unfinished, unfinished.open("wb") as raw, _packed(raw, path) as file:
        if path.suffix == ".parquet":
            # Dictionaries only slow down floats, which hardly repeat.
            coded = [field.name for field in first.schema if not pa.types.is_floating(field.type)]
            writer = pyarrow.parquet.ParquetWriter(file, first.schema, use_dictionary=coded)
        else:
            file.write(",".join(first.column_names).encode() + b"\n")
            plain = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
            writer = pyarrow.csv.CSVWriter(file, first.schema, write_options=plain)
        with writer:
            for table in chain([first], tables):
                writer.write_table(table)


def _packed(file: BinaryIO, path: Path) -> AbstractContextManager[Any]:
    if path.suffix != ".gz":
        return nullcontext(file)
    # No name and no date inside, so that equal tables are equal bytes.
    return gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0)


def read_result(path: Path, layout: Layout) -> pd.DataFrame:
    """A table that kinloss wrote, without checks. Labels such as NA and 06 stay text."""
    labels = {column.name: "str" for column in layout.columns if column.kind in ("label", "sex")}
    rows = pd.read_csv(path, dtype=labels, keep_default_na=False, na_values=[""])
    return rows.assign(**{name: as_written(rows[name]) for name in labels if name in rows})
