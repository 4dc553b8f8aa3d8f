"""Making tables from arrays, writing them whole or not at all, and reading them back."""

import gzip
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from kinloss.files import atomic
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
    with atomic(path) as unfinished, unfinished.open("wb") as file:
        if path.suffix == ".parquet":
            frame.to_parquet(file, index=False)
            return
        style = {"index": False, "lineterminator": "\n", "float_format": digits and f"%.{digits}g"}
        if path.suffix == ".gz":
            # No name and no date inside, so that equal tables are equal bytes.
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                frame.to_csv(packed, **style)
        else:
            frame.to_csv(file, **style)


def read_result(path: Path, layout: Layout) -> pd.DataFrame:
    """A table that kinloss wrote, without checks. Labels such as NA and 06 stay text."""
    labels = {column.name: "str" for column in layout.columns if column.kind in ("label", "sex")}
    return pd.read_csv(path, dtype=labels, keep_default_na=False, na_values=[""])
