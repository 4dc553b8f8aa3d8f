"""The pipeline's last step of the study: stored chunks to result tables."""

from pathlib import Path

from kinloss.chunks import recombine
from kinloss.files import read_record
from kinloss.inputs import surveys as survey_inputs
from kinloss.models.parental_loss import Losses
from kinloss.studies.parental_deaths.plan import Task
from kinloss.studies.parental_deaths.results import result_tables
from kinloss.studies.parental_deaths.share import Share
from kinloss.tables.read import read_table
from kinloss.tables.write import write_table


def write_results(
    shares: Path, chunks: list[Path], surveys: list[Path], draws: int, tables: list[Path]
) -> None:
    tasks = []
    names: dict[tuple[str, str], str] = {}
    for task in read_record(shares / "plan.json")["tasks"]:
        stored = {name: Share.read(shares / f"{name}.npz") for name in task["shares"].values()}
        names |= {(share.method.name, share.group): name for name, share in stored.items()}
        tasks.append(Task(list(stored.values()), task["simulated"], task["reported"]))

    def draws_of(share: Share) -> Losses:
        name = names[share.method.name, share.group]
        return Losses(**recombine([c for c in chunks if c.parent.name == name], name, draws))

    layouts = {layout.name: layout for layout in survey_inputs.LAYOUTS}
    beside = {path.stem: read_table(path, layouts[path.stem]).rows for path in surveys}
    results = result_tables(tasks, draws_of, beside)
    for path in tables:
        write_table(results[path.stem], path)
