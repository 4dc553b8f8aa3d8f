"""A user's own rates table: checked, then stored in the tidy form."""

from pathlib import Path

from kinloss.inputs.country_rates import checked_countries
from kinloss.provenance import of_user_tables
from kinloss.tables.write import write_parts


def write_rates(file: Path, record: list[Path], table: Path, provenance: Path) -> None:
    write_parts(checked_countries(file), table)
    of_user_tables(file.parent, record).write(provenance)
