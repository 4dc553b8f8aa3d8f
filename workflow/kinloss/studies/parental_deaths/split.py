"""The pipeline's first step of the study: input tables to stored shares."""

from pathlib import Path

from kinloss.files import atomic, write_record
from kinloss.inputs.parent_survey_layouts import SURVEY_RATES
from kinloss.inputs.vital_counts import read_vital_counts
from kinloss.labels import slug
from kinloss.studies.parental_deaths.methods import METHODS
from kinloss.studies.parental_deaths.plan import CauseSums, make_plan
from kinloss.tables.read import read_table


def write_shares(
    tables: list[Path],
    survey: list[Path],
    methods: list[str],
    groups: list[str] | None,
    cause_sums: CauseSums,
    seed: int,
    simulation: str,
    shares: Path,
) -> None:
    """Fill the folder `shares`, and list its content in plan.json there.

    A share is named by all that its draws depend on: its numbers, the seed and the fingerprint of
    the `simulation` code. Chunks are filed under that name, so they outlive this folder.
    """
    elsewhere = [g for path in survey for g in read_table(path, SURVEY_RATES).rows.group.unique()]
    counts = read_vital_counts(*tables)
    plan = make_plan(counts, [METHODS[name] for name in methods], groups, cause_sums, elsewhere)
    with atomic(shares) as folder:
        tasks, simulated = [], []
        for task in plan.tasks:
            names = {}
            for share in task.shares:
                name = f"{share.method.name}-{slug(share.group)}-{share.digest(seed, simulation)}"
                share.write(folder / f"{name}.npz")
                names[share.group] = name
            tasks.append({"shares": names, "simulated": task.simulated, "reported": task.reported})
            simulated += [names[group] for group in task.simulated]
        record = {"tasks": tasks, "simulated": simulated, "notes": plan.notes}
        write_record(folder / "plan.json", record)
