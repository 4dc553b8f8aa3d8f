"""CPU time and memory of child_loss and age_at_loss on WPP 2019, and the pipeline's overhead.

It needs the papers' inputs: ./run download --config data=papers
"""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np

from benchmarks.measure import Cost, measure
from kinloss import project
from kinloss.files import read_record
from kinloss.inputs.batches import MOST_COUNTRIES
from kinloss.pipeline.settings import load_settings
from kinloss.pipeline.world import swedish_files
from kinloss.sources import published_rates, sweden, wpp_rates
from kinloss.sources.catalogue import catalogue
from kinloss.sources.wpp import Grouped, Revision
from kinloss.studies.age_at_loss.long_series import write_long_series
from kinloss.studies.world import select, split
from kinloss.studies.world.methods import METHODS
from kinloss.studies.world.project import batch_measures, write_measures
from kinloss.studies.world.selection import DEFAULT_COHORTS

STUDIES = ("child_loss", "age_at_loss")
DOWNLOADS = project.ROOT / "resources" / "downloads"
WPP_FILES = [DOWNLOADS / "wpp2019" / file for file in catalogue()["wpp2019"]]
SWEDISH_FILES = [DOWNLOADS / file for file in swedish_files(load_settings({"data": "papers"}))[0]]


def arithmetic(grouped: Grouped, population: np.ndarray, copies: int) -> None:
    """From the UN's groups to all measures of both methods, batch by batch and without files."""
    positions = list(range(len(grouped.countries))) * copies
    for start in range(0, len(positions), MOST_COUNTRIES):
        own = positions[start : start + MOST_COUNTRIES]
        names = [str(number) for number in range(len(own))]
        batch = Grouped(names, grouped.mortality[own], grouped.fertility[own], grouped.births[own])
        rates = {
            "corrected": {n: wpp_rates.corrected_rates(batch, i) for i, n in enumerate(names)},
            "child_loss": published_rates.child_loss_rates(batch, population[own]),
            "age_at_loss": published_rates.age_at_loss_rates(batch),
        }
        for method in METHODS.values():
            batch_measures(rates, method, DEFAULT_COHORTS)


def python_seconds(*arguments: str) -> float:
    """CPU time of a Python process and its children."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, *arguments], cwd=project.ROOT, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def job(work: Callable[..., None], *arguments: object) -> Cost:
    """What a job would cost as a plain script, with Python's start and its own imports."""
    cost = measure(work, *arguments)
    return replace(cost, seconds=cost.seconds + python_seconds("-c", f"import {work.__module__}"))


def jobs(results: Path) -> Iterator[Cost]:
    """The jobs of a finished run once more, as plain calls."""
    work, methods = results / "work" / "world", list(METHODS)
    rates, origin = results / "inputs/rates.parquet", results / "inputs/rates.provenance.json"
    selection, swedish = work / "selection.json", work / "sweden.npz"
    revision = (WPP_FILES, 2019, "medium")
    yield job(wpp_rates.write_rates, *revision, rates, origin)
    yield job(split.write_shares, rates, work / "corrected")
    yield job(published_rates.write_shares, *revision, work / "published")
    yield job(select.write_selection, work / "corrected", [], None, None, selection)
    yield job(sweden.write_rates, SWEDISH_FILES, rates, *revision, swedish, work / "x.json")
    yield job(write_long_series, [swedish], methods, results / "age_at_loss/long_series.csv")
    measures = []
    for method in methods:
        for name in read_record(work / method / "plan.json")["batches"]:
            measures.append(work / f"{name}.npz")
            batch = work / method / f"{name}.npz"
            yield job(write_measures, batch, method, DEFAULT_COHORTS, measures[-1])
    for study in STUDIES:
        tables, figures = sorted((results / study).glob("*.csv")), results / study / "figures"
        combine, draw, report = (
            import_module(f"kinloss.{module}")
            for module in (
                f"studies.{study}.results",
                f"figures.{study}",
                f"report.sections.{study}",
            )
        )
        combined = [path for path in tables if path.stem != "long_series"]
        section = results / "work" / study / "section.json"
        yield job(combine.write_results, measures, selection, combined)
        yield job(draw.write_figures, tables, [origin], figures)
        described = (rates, [origin], selection, tables, figures, {"data": "papers"})
        yield job(report.write_section, *described, section)


def main() -> None:
    if not all(file.exists() for file in WPP_FILES + SWEDISH_FILES):
        raise SystemExit(__doc__)
    print("Targets for 201 countries: 10 CPU s of arithmetic, 1 GB per job, overhead under 33%")
    revision = Revision(WPP_FILES, 2019)
    for copies in (1, 10):
        cost = measure(arithmetic, revision.grouped("medium"), revision.population(), copies)
        print(
            f"{copies * len(revision.countries):5,} countries: {cost.seconds:4.1f} CPU s of "
            f"arithmetic, {cost.megabytes:.0f} MB"
        )
    with tempfile.TemporaryDirectory() as folder:
        settings = ("--config", "data=papers", f"results={folder}")
        whole = python_seconds("-m", "snakemake", *STUDIES, *settings)
        costs = list(jobs(Path(folder)))
    print(
        f"Whole run with tables and figures: {whole:.0f} CPU s in {len(costs)} jobs, the largest "
        f"{max(cost.megabytes for cost in costs):.0f} MB. Snakemake's overhead: "
        f"{1 - sum(cost.seconds for cost in costs) / whole:.0%}"
    )


if __name__ == "__main__":
    main()
