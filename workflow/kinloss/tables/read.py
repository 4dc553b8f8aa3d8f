"""The one table reader: a file or data frame in, typed and checked columns out."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from math import prod
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa

from kinloss.errors import KinlossError, report, suggest, warn
from kinloss.labels import SEXES
from kinloss.tables import numbers
from kinloss.tables.cells import header_name, read_cells
from kinloss.tables.formulas import as_written
from kinloss.tables.layout import Column, Layout

Source: TypeAlias = pd.DataFrame | str | PathLike[str]
Wording = str | Callable[[pd.Series], str]

MOST_CELLS = 200_000_000
_NO_ROWS = "the table has no rows", "Add them below the header."
_NUMERIC = ("integer", "age", "number")
_SEX_WORDS = {
    word: sex
    for sex, words in {
        "female": "f female females woman women",
        "male": "m male males man men",
        "both": "both total",
    }.items()
    for word in words.split()
}


@dataclass(frozen=True)
class Table:
    """Rows, indexed by their numbers in the file, and the name by which errors call the file."""

    name: str
    rows: pd.DataFrame
    keys: tuple[str, ...] = ()

    def refuse(self, bad: Any, cause: Wording, cure: Wording) -> None:
        """Stop at the first row where `bad` holds. The texts may be functions of that row."""
        positions = np.flatnonzero(bad)
        if not len(positions):
            return
        row = self.rows.iloc[positions[:1]].astype(object).iloc[0]
        keys = ", ".join(f"{key} {row[key]}" for key in self.keys)
        more = f" ({len(positions):,} rows in all)" if len(positions) > 1 else ""
        place = f"{self.name}, row {row.name}" + (f" ({keys})" if keys else "")
        cause, cure = (text if isinstance(text, str) else text(row) for text in (cause, cure))
        report(KinlossError(place, cause + more, cure))

    def require_every(self, levels: Mapping[str, Sequence[Any]], cure: str) -> None:
        """Stop at the first combination of `levels` that no row has."""
        shape = tuple(len(values) for values in levels.values())
        held = np.unique(np.ravel_multi_index(self.positions(levels)[1], shape))
        missing = prod(shape) - len(held)
        if not missing:
            return
        gaps = np.flatnonzero(held != np.arange(len(held)))
        first = np.unravel_index(gaps[0] if len(gaps) else len(held), shape)
        cell = ", ".join(f"{key} {levels[key][i]}" for key, i in zip(levels, first, strict=True))
        more = f" ({missing:,} rows are missing in all)" if missing > 1 else ""
        report(KinlossError(self.name, f"there is no row for {cell}{more}", cure))

    def positions(
        self, levels: Mapping[str, Sequence[Any]]
    ) -> tuple[np.ndarray, tuple[np.ndarray, ...]]:
        """Which rows lie within `levels`, and their positions along each."""
        codes = [pd.Index(values).get_indexer(self.rows[key]) for key, values in levels.items()]
        within = np.all([code >= 0 for code in codes], axis=0)
        return within, tuple(code[within] for code in codes)

    def to_array(
        self, column: str, levels: Mapping[str, Sequence[Any]], absent: float = 0.0
    ) -> np.ndarray:
        """`column` with one axis for each of `levels`; rows outside them are passed over."""
        shape = [len(values) for values in levels.values()]
        if prod(shape) > MOST_CELLS:
            sizes = " × ".join(f"{len(values):,} of {key}" for key, values in levels.items())
            raise KinlossError(
                self.name, f"{sizes} make over {MOST_CELLS:,} cells", "Split it into several runs."
            )
        array = np.full(shape, absent, dtype=float)
        within, positions = self.positions(levels)
        array[positions] = self.rows[column].to_numpy(float)[within]
        return array

    def where(self, keep: Any) -> "Table":
        return Table(self.name, self.rows[keep], self.keys)


def read_table(source: Source, layout: Layout) -> Table:
    """Read the columns of `layout`, refusing wrong cells and doubled rows. Others are ignored."""
    return _checked(*_wanted_cells(source, layout), layout)


class Parts:
    """A table that is read one label of `key` at a time: checked whole, it would fill the memory.

    Each part is checked as a table by itself. `labels` is empty if there is no such column.
    """

    def __init__(self, source: Source, layout: Layout, key: Column) -> None:
        cells, self._delimiter = _wanted_cells(source, layout)
        self.name, self._rows, self._layout = cells.name, cells.rows, layout
        pa.default_memory_pool().release_unused()  # hundreds of MB, after a large file
        self._positions = self._by_label(key) if key.name in self._rows else {}
        self.labels = sorted(self._positions)

    def read(self, label: str | None) -> Table:
        """The rows of one of `labels`, or with None all rows."""
        rows = self._rows
        if label is not None:
            # Arrow copies a whole column to take from it, so first cut it to the part's range.
            own = self._positions[label]
            rows = rows.iloc[own[0] : own[-1] + 1].take(own - own[0])
        return _checked(Table(self.name, rows), self._delimiter, self._layout)

    def _by_label(self, key: Column) -> dict[str, np.ndarray]:
        codes, spellings = self._rows[key.name].factorize(use_na_sentinel=False)
        tidy = _tidy(pd.Series(spellings), key)
        # Rows without a label must be wholly empty.
        unlabelled = _tidy_rows(self._rows[(tidy == "").to_numpy()[codes]], self._layout)
        _labels(Table(self.name, unlabelled), key)
        labels = _labels(Table(self.name, tidy[tidy != ""].to_frame(key.name)), key)
        if labels.empty:
            raise KinlossError(self.name, *_NO_ROWS)
        by_row = pd.Series(pd.Categorical(labels.reindex(tidy.index))[codes])
        return dict(by_row.groupby(by_row, observed=True).indices)


def _checked(cells: Table, delimiter: str, layout: Layout) -> Table:
    name = cells.name
    raw = Table(name, _tidy_rows(cells.rows, layout))
    if raw.rows.empty:
        raise KinlossError(name, *_NO_ROWS)
    columns = [column for column in layout.columns if column.name in raw.rows]
    as_text = [raw.rows[c.name] for c in columns if c.kind in _NUMERIC]
    mark = numbers.decimal_mark((c for c in as_text if c.dtype == "str"), delimiter)
    typed = {
        c.name: _numbers(raw, c, mark) if c.kind in _NUMERIC else _labels(raw, c) for c in columns
    }
    keys = tuple(column.name for column in layout.keys if column.name in typed)
    table = Table(name, pd.DataFrame(typed), keys)
    for column in columns:
        _check_range(table, column)
    _check_unique(table)
    return table


def _wanted_cells(source: Source, layout: Layout) -> tuple[Table, str]:
    """The columns of `layout` as they came, and the file's delimiter."""
    if isinstance(source, pd.DataFrame):
        name, delimiter = f"the {layout.name} table", ""
        cells = source.set_axis(np.arange(1, len(source) + 1))
    else:
        name = str(source)
        cells, delimiter = read_cells(Path(source), [column.name for column in layout.columns])
    header = [header_name(cell) for cell in cells.columns]
    unknown = set(header) - {column.name for column in layout.columns}
    needed = ", ".join(column.name for column in layout.columns if not column.optional)
    wanted = {}
    for column in layout.columns:
        if header.count(column.name) > 1:
            raise KinlossError(name, f"two columns are named '{column.name}'", "Keep one of them.")
        if column.name in header:
            wanted[column.name] = cells.iloc[:, header.index(column.name)]
            continue
        near = get_close_matches(column.name, unknown, n=1, cutoff=0.8)
        if not column.optional:
            rename = f"Rename '{near[0]}', if that is it. " if near else ""
            cure = f"{rename}The header row must name: {needed}."
            report(KinlossError(name, f"there is no column '{column.name}'", cure))
        elif near:
            warn(f"{name}: column '{near[0]}' is ignored. Rename it if it means '{column.name}'.")
            unknown.remove(near[0])
    return Table(name, pd.DataFrame(wanted, copy=False)), delimiter


def _tidy_rows(cells: pd.DataFrame, layout: Layout) -> pd.DataFrame:
    """Without the rows that are wholly empty."""
    rows = pd.DataFrame(
        {c.name: _tidy(cells[c.name], c) for c in layout.columns if c.name in cells}
    )
    return rows[~(rows.isna() | (rows == "")).all(axis=1)]


def _tidy(cells: pd.Series, column: Column) -> pd.Series:
    """Trimmed text, or floats where numbers came as numbers."""
    if pd.api.types.is_any_real_numeric_dtype(cells):
        if column.kind in _NUMERIC:
            return cells.astype(float)
        if (cells.dropna() % 1 == 0).all():
            cells = cells.astype("Int64")
    return cells.astype("str").fillna("").str.strip()


def _labels(raw: Table, column: Column) -> pd.Series:
    name, cells = column.name, raw.rows[column.name]
    if not column.may_be_empty:
        raw.refuse(cells == "", f"{name} is empty", "Fill it in on every row.")
    choices = column.choices or (SEXES if column.kind == "sex" else ())
    if not choices:
        if cells.nunique() > column.most_labels:
            raise KinlossError(
                raw.name,
                f"{name} has {cells.nunique():,} different labels, and at most "
                f"{column.most_labels:,} are supported",
                "Check that it is the right column, or split the table into several runs.",
            )
        cells = as_written(cells)
        # An accent can be stored in two ways, which look alike and must be one label.
        return cells if cells.str.isascii().all() else cells.str.normalize("NFC")
    words = _SEX_WORDS if column.kind == "sex" else {header_name(c): c for c in choices}
    labels = cells.map({cell: words.get(header_name(cell), "") for cell in cells.unique()})
    raw.refuse(
        ~labels.isin(choices) & (cells != ""),
        lambda row: f"{name} cannot be '{row[name]}'",
        lambda row: suggest(row[name], choices),
    )
    return labels


def _numbers(raw: Table, column: Column, mark: str | None) -> pd.Series:
    name, cells = column.name, raw.rows[column.name]
    if cells.dtype == "str":
        empty = numbers.is_empty(cells)
        values = _parse(raw, column, mark)
    else:
        empty, values = cells.isna(), cells
    raw.refuse(
        ~empty & ~np.isfinite(values),
        lambda row: f"{name} is '{row[name]}', which is not a number",
        "Give single years of age: split any age groups first."
        if column.kind == "age"
        else f"Write plain numbers, all with the same decimal mark ('{mark or '.'}').",
    )
    if not column.may_be_empty:
        raw.refuse(empty, f"{name} is empty", "Fill it in on every row.")
    if column.kind == "number":
        return values
    is_whole = (values % 1 == 0) & (values.abs() <= 2**53)
    raw.refuse(
        np.isfinite(values) & ~is_whole,
        lambda row: f"{name} is {row[name]}",
        "Give a whole number.",
    )
    has_gaps = column.may_be_empty or not is_whole.all()
    return values.where(is_whole).astype("Int64" if has_gaps else "int64")


def _parse(raw: Table, column: Column, mark: str | None) -> pd.Series:
    name, cells = column.name, raw.rows[column.name]
    if mark is None:
        raw.refuse(
            numbers.is_ambiguous(cells),
            lambda row: f"in {name} '{row[name]}' the mark may separate decimals or thousands",
            "Save the table with commas between cells and without thousands separators.",
        )
    if column.kind != "age":
        return numbers.to_numbers(cells, mark or ".")
    ages = numbers.to_numbers(cells.str.removesuffix("+").str.rstrip(), mark or ".")
    raw.refuse(
        cells.str.endswith("+") & (ages < ages.max()),
        lambda row: f"{name} {row[name]} is open, but other rows go on to {ages.max():g}",
        "Close all rows at the same age.",
    )
    return ages


def _check_range(table: Table, column: Column) -> None:
    name, values = column.name, table.rows[column.name]
    if column.minimum is not None:
        table.refuse(
            (values < column.minimum).fillna(False),
            lambda row: (
                f"{name} is {row[name]:.12g}" + (", which is negative" if row[name] < 0 else "")
            ),
            f"Correct it: it must be at least {column.minimum:g}.",
        )
    if column.maximum is not None:
        table.refuse(
            (values > column.maximum).fillna(False),
            lambda row: f"{name} is {row[name]:.12g}, which is above {column.maximum:g}",
            column.if_too_large or "Correct it.",
        )


def _check_unique(table: Table) -> None:
    if not table.keys:
        return
    keys = table.rows[list(table.keys)]
    table.refuse(
        keys.duplicated() & keys.notna().all(axis=1),
        lambda row: f"it repeats row {(keys == row[keys.columns]).all(axis=1).idxmax()}",
        "Keep one of the two, or merge them.",
    )
