"""Causes of death as ranges of ICD-10 codes."""

from collections.abc import Sequence

import numpy as np

from kinloss.errors import KinlossError

# A code's place in a table of all codes: letter, two digits, then none or a fourth character.
_FOURTH = 11
CODES = 26 * 100 * _FOURTH
NO_CODE = CODES


def code_numbers(characters: np.ndarray) -> np.ndarray:
    """The places of codes given as (..., 4) characters, without the dot; NO_CODE for others."""
    letter = characters[..., 0].astype(int) - ord("A")
    tens, units, fourth = (characters[..., i].astype(int) - ord("0") for i in (1, 2, 3))
    valid = (letter >= 0) & (letter < 26) & (tens >= 0) & (tens < 10) & (units >= 0) & (units < 10)
    fourth = np.where((fourth >= 0) & (fourth < 10), fourth + 1, 0)
    return np.where(valid, (letter * 100 + tens * 10 + units) * _FOURTH + fourth, NO_CODE)


def in_ranges(ranges: Sequence[str]) -> np.ndarray:
    """For each place, whether one of `ranges`, such as X40-X44, X85 or Y35.0, holds its code."""
    held = np.zeros(CODES + 1, bool)
    for text in ranges:
        ends = text.upper().replace(".", "").split("-")
        first, last = (
            int(code_numbers(np.frombuffer(f"{e:4}".encode(), "u1"))) for e in (ends[0], ends[-1])
        )
        stop = last + (1 if len(ends[-1]) == 4 else _FOURTH)
        if stop <= first:
            raise KinlossError(
                "setting causes", f"the range {text} runs backwards", "Swap its ends."
            )
        held[first:stop] = True
    return held
