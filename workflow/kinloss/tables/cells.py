"""From a file, however it was saved, to cells of text with the row numbers that its user sees."""

import codecs
import csv
import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from kinloss.errors import KinlossError, suggest, warn

MOST_BYTES, MOST_WORKBOOK_BYTES, MOST_PARQUET_ROWS = 2 * 10**9, 500 * 10**6, 50 * 10**6
_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 40
_SAVE_AGAIN = "Save the table again as CSV in UTF-8."


def header_name(cell: object) -> str:
    """'From state ' and 'from_state' are one name."""
    return re.sub(r"[\s_-]+", "_", str(cell).strip().casefold())


def read_cells(path: Path, names: Sequence[str]) -> tuple[pd.DataFrame, str]:
    """The cells below the row that holds most of `names`, and the delimiter (if it is text).

    A path that ends in .xlsx#NAME means that sheet of the workbook.
    """
    file, _, sheet = path.name.partition(".xlsx#")
    path = path.with_name(f"{file}.xlsx") if sheet else path
    try:
        content = _content(path)
    except FileNotFoundError:
        raise KinlossError(path, "no such file", "Check the path.") from None
    except IsADirectoryError:
        raise KinlossError(path, "this is a folder", "Name the table's file.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise KinlossError(path, "the gzip file is damaged", "Copy it again.") from None
    if content.startswith(b"PAR1"):
        return _parquet(path, content), ""
    if content.startswith(b"PK\x03\x04"):
        return _workbook(path, content, names, sheet), ""
    return _delimited(path, as_utf8(path, content), names)


def _content(path: Path) -> bytes:
    size = path.stat().st_size  # 0 for a pipe
    _refuse_above(path, size, MOST_BYTES, "bytes")
    with path.open("rb") as file:
        if file.peek(2)[:2] != b"\x1f\x8b":
            return file.read(size or -1)  # without the size, it is all copied once more
        # In blocks, so that a small file cannot unpack to more than the limit.
        unpacked, content = gzip.GzipFile(fileobj=file), io.BytesIO()
        while content.write(unpacked.read(1 << 24)):
            _refuse_above(path, content.tell(), MOST_BYTES, "bytes once unpacked")
        return content.getvalue()


def _refuse_above(path: Path, size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise KinlossError(
            path,
            f"it has over {limit:,} {unit}",
            "Keep only the columns and rows that are needed, or split it into several runs.",
        )


def _parquet(path: Path, content: bytes) -> pd.DataFrame:
    try:
        about = pyarrow.parquet.read_metadata(pa.BufferReader(content))
        _refuse_above(path, about.num_rows, MOST_PARQUET_ROWS, "rows")
        # As categories, labels take a tenth of the memory.
        labels = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(content), read_dictionary=labels)
        frame = file.read(use_threads=False).to_pandas(
            use_threads=False, split_blocks=True, self_destruct=True
        )
    except (pa.ArrowException, OSError):
        raise KinlossError(path, "the Parquet file is damaged", "Copy it again.") from None
    frame = frame.reset_index(drop=frame.index.names == [None])
    return frame.set_axis(pd.RangeIndex(1, len(frame) + 1))


def _workbook(path: Path, content: bytes, names: Sequence[str], sheet: str) -> pd.DataFrame:
    import openpyxl

    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist())
        _refuse_above(path, size, MOST_WORKBOOK_BYTES, "bytes once unpacked")
        book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    except (zipfile.BadZipFile, KeyError, OSError, ValueError):
        raise KinlossError(path, "this is no readable xlsx workbook", _SAVE_AGAIN) from None
    found = {own.title: _header_row(own.values, names) for own in book.worksheets}
    if sheet and sheet not in found:
        raise KinlossError(path, f"it has no sheet '{sheet}'", suggest(sheet, found))
    found = {sheet: found[sheet]} if sheet else found
    best = max(matches for matches, _ in found.values())
    titles = [title for title, (matches, _) in found.items() if matches == best]
    if best and len(titles) > 1:
        raise KinlossError(
            path,
            f"sheets '{titles[0]}' and '{titles[1]}' both hold the table",
            f"Keep one of them, or on the command line name it: {path.name}#{titles[0]}",
        )
    top = found[titles[0]][1]
    rows = [["" if cell is None else str(cell) for cell in row] for row in book[titles[0]].values]
    if not rows:
        raise KinlossError(path, "the workbook is empty", "Fill in the table.")
    index = np.arange(top + 2, len(rows) + 1)
    return pd.DataFrame(rows[top + 1 :], columns=rows[top], index=index, dtype="str")


def as_utf8(path: Path, content: bytes) -> bytes:
    start = content[:200]
    try:
        if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            content = content.decode("utf-16").encode()
        elif start.count(0) > len(start) / 4:
            content = content.decode("utf-16-be" if start[0] == 0 else "utf-16-le").encode()
        if b"\0" in content:
            raise UnicodeError
        try:
            if not content.isascii():
                content.decode()
        except UnicodeDecodeError:
            content = content.decode("cp1252").encode()
            warn(
                f"{path} is not in UTF-8 and was read as Western European (Windows-1252). "
                f"If its labels look wrong in the results: {_SAVE_AGAIN}"
            )
    except UnicodeError:
        raise KinlossError(path, "this is not text in a known encoding", _SAVE_AGAIN) from None
    content = content.removeprefix(codecs.BOM_UTF8).rstrip(b"\x1a")
    return re.sub(rb"\r+\n|\r", b"\n", content) if b"\r" in content else content


def _header_row(rows: Iterable[Sequence[object]], names: Sequence[str]) -> tuple[int, int]:
    """How many of `names` the best of the first rows holds, and its position."""
    top = islice(rows, _HEADER_WITHIN)
    matches = [len({header_name(cell) for cell in row} & set(names)) for row in top] or [0]
    return max(matches), matches.index(max(matches))


def _fields(line: bytes, delimiter: str) -> list[str]:
    text = line[: csv.field_size_limit()].decode(errors="replace")
    return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])


def _delimited(path: Path, content: bytes, names: Sequence[str]) -> tuple[pd.DataFrame, str]:
    if not content or content.isspace():
        raise KinlossError(path, "the file is empty", "Fill in the table.")
    lines = list(islice(io.BytesIO(content), _HEADER_WITHIN))
    found = {d: _header_row((_fields(line, d) for line in lines), names) for d in _DELIMITERS}
    delimiter = max(found, key=lambda d: found[d][0])
    top = found[delimiter][1]
    header = _fields(lines[top], delimiter)
    body = memoryview(content)[sum(map(len, lines[: top + 1])) :]
    if not header or not body:
        return pd.DataFrame(columns=header), delimiter
    positions = [str(position) for position in range(len(header))]
    try:
        cells = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=positions, use_threads=False),
            pyarrow.csv.ParseOptions(
                delimiter=delimiter, ignore_empty_lines=False, newlines_in_values=True
            ),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(positions, pa.large_string())),
        ).to_pandas(use_threads=False)
    except pa.ArrowInvalid:
        cells = None
    # Each line must be one row: an unclosed quote would silently swallow the rest of the file.
    if cells is None or len(cells) != content.count(b"\n", 0, -1) - top:
        return _uneven_rows(path, bytes(body).decode(), delimiter, header, top), delimiter
    return cells.set_axis(header, axis=1).set_axis(cells.index + top + 2), delimiter


def _uneven_rows(
    path: Path, body: str, delimiter: str, header: list[str], top: int
) -> pd.DataFrame:
    """The slow way, for files in which some line is not one row of the header's width."""
    width = max(position for position, name in enumerate(header, 1) if name or position == 1)
    reader = csv.reader(io.StringIO(body), delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: dict[int, list[str]] = {}
    number = top + 2
    try:
        for row in reader:
            if any(cell.strip() for cell in row):
                if len(row) < width or any(cell.strip() for cell in row[width:]):
                    raise KinlossError(
                        f"{path}, row {number}",
                        f"the header has {width} cells but this row has {len(row)}",
                        f"Put quotes around cells that hold a {delimiter!r}, give every cell "
                        "its place, and remove any notes below the table.",
                    )
                rows[number] = row[:width]
            number = top + 2 + reader.line_num
    except csv.Error:
        raise KinlossError(
            f"{path}, row {number}", "a quotation mark is not closed", "Close or remove it."
        ) from None
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=header[:width], dtype="str")
