"""R's data files."""

import warnings
from pathlib import Path
from typing import Any

import rdata


def read_r(path: Path) -> Any:
    """The object in an .rds file, or the objects by name in an .rda file."""
    with warnings.catch_warnings():
        # Tibbles and data.tables load as plain data frames, which is what we want.
        warnings.filterwarnings("ignore", "Missing constructor for R class")
        return rdata.conversion.convert(
            rdata.parser.parse_file(path, extension=path.suffix.lower())
        )
