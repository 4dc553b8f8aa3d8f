"""Files with a record on each line and each field at a fixed place, read a block at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from kinloss.errors import KinlossError
from kinloss.sources.official.packed import unpacked

Field = tuple[int, int]  # first and last position, counted from 1 as the agencies do
BLANK = ord(" ")
_BLOCK = 1 << 22


@dataclass(frozen=True)
class Records:
    path: Path
    content: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    lines: np.ndarray

    def where(self, keep: np.ndarray) -> "Records":
        return Records(
            self.path, self.content, self.starts[keep], self.ends[keep], self.lines[keep]
        )

    def characters(self, field: Field) -> np.ndarray:
        """(record, position). A line whose trailing blanks were cut off is padded."""
        at = self.starts[:, None] + np.arange(field[0] - 1, field[1])
        return np.where(at < self.ends[:, None], self.content.take(at, mode="clip"), BLANK)

    def number(self, field: Field) -> np.ndarray:
        """The field as a whole number; -1 where it is blank or no number."""
        value, begun = np.zeros(len(self.starts), int), np.zeros(len(self.starts), bool)
        valid = ~begun
        for character in self.characters(field).T.astype(int):
            is_digit = (character >= ord("0")) & (character <= ord("9"))
            valid &= is_digit | ((character == BLANK) & ~begun)
            value = value * 10 + (character - ord("0")) * is_digit
            begun |= is_digit
        return np.where(valid & begun, value, -1)

    def refuse(self, bad: np.ndarray, name: str, field: Field, expected: str) -> None:
        if bad.any():
            first = self.where(np.flatnonzero(bad)[:1])
            text = first.characters(field).astype(np.uint8).tobytes().decode("latin-1")
            raise KinlossError(
                f"{self.path}, line {first.lines[0]}",
                f"{name} (positions {field[0]}-{field[1]}) is {text!r}, not {expected}",
                "Check that this is the agency's file of that name, whole and unchanged.",
            )


def read_records(path: Path) -> Iterator[Records]:
    """The lines that are not empty. Memory stays at a block, whatever the file's size."""
    lines_before, found = 0, False
    with unpacked(path) as stream:
        while block := stream.read(_BLOCK) + stream.readline(_BLOCK):
            # Old files close with DOS's end-of-file mark, and some lack the last line end.
            content = np.frombuffer(
                block if block.endswith(b"\n") else block.rstrip(b"\x1a") + b"\n", "u1"
            )
            ends = np.flatnonzero(content == ord("\n"))
            starts = np.append(0, ends[:-1] + 1)
            ends -= content[ends - 1] == ord("\r")
            lines = lines_before + 1 + np.arange(len(ends))
            lines_before += len(ends)
            found |= bool((ends > starts).any())
            yield Records(path, content, starts, ends, lines).where(ends > starts)
    if not found:
        raise KinlossError(path, "the file is empty", "Delete it and run again.")
