"""A user's own rates table: checked, then stored in the tidy form."""

from pathlib import Path

from kinloss.inputs.country_rates import read_rates
from kinloss.provenance import of_user_tables
from kinloss.tables.write import write_table


def write_rates(file: Path, record: list[Path], table: Path, provenance: Path) -> None:
    write_table(read_rates(file), table)
    of_user_tables(file.parent, record).write(provenance)
