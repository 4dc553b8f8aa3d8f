"""A user's own tables for parental_deaths: checked, then copied in the tidy form."""

from pathlib import Path

from kinloss.errors import suggest
from kinloss.inputs import surveys
from kinloss.inputs.vital_counts import read_vital_counts
from kinloss.labels import TOTAL
from kinloss.provenance import of_user_tables
from kinloss.tables.read import read_table
from kinloss.tables.write import write_table


def write_tables(
    files: list[Path], record: list[Path], tables: list[Path], provenance: Path
) -> None:
    """`files` and `tables` hold population, deaths and births, then any of the surveys."""
    counts = read_vital_counts(*files[:3])
    layouts = {layout.name: layout for layout in surveys.LAYOUTS}
    known = [*counts.groups, TOTAL]
    for file, path in zip(files[3:], tables[3:], strict=True):
        survey = read_table(file, layouts[path.stem])
        survey.refuse(
            ~survey.rows.group.isin(known),
            lambda row: f"the population table has no group '{row.group}'",
            lambda row: f"{suggest(row.group, known)} If the survey does not apply, delete it.",
        )
        write_table(survey.rows, path, digits=None)
    counts.write(tables[:3])
    of_user_tables(files[0].parent, record).write(provenance)
