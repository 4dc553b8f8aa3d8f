"""The table simulation_rates from the newest US year that both HMD and HFD have."""

from pathlib import Path

from kinloss.provenance import Provenance
from kinloss.sources.catalogue import citations, verified
from kinloss.sources.database_rates import read_databases
from kinloss.sources.hmd import title
from kinloss.tables.write import write_table


def write_rates(downloads: list[Path], table: Path, provenance: Path) -> None:
    rows = read_databases(list(verified(downloads).values()), "USA", None, None).rows()
    write_table(rows, table, digits=None)
    Provenance(
        "real",
        f"US rates of {rows.year.max()}: deaths by sex and age, and births by age and birth order.",
        [*citations(downloads), *map(title, downloads)],
    ).write(provenance)
