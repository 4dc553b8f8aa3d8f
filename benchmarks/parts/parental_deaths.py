"""parental_deaths from input tables to result tables, for all groups and scenarios."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.lines import CPU, MB, Line, flat, linear
from benchmarks.measure import Cost, measure, measure_each, measure_in_turn, total
from benchmarks.plain.parental_loss import at_mid_year, by_matrices, lose_either
from benchmarks.workspace import Workspace
from kinloss.files import read_record
from kinloss.models.parental_loss import under_scenarios
from kinloss.pipeline.settings import load_settings
from kinloss.studies.parental_deaths.combine import write_results
from kinloss.studies.parental_deaths.layouts import LAYOUTS
from kinloss.studies.parental_deaths.methods import METHODS
from kinloss.studies.parental_deaths.share import Share
from kinloss.studies.parental_deaths.simulate import write_chunk
from kinloss.studies.parental_deaths.split import write_shares

DRAWS = 1000
_PLAIN_DRAWS = 10


@dataclass(frozen=True)
class Study:
    whole: Cost
    simulation: Cost
    stored: float  # megabytes of chunks
    shares: list[Share]


def lines(workspace: Workspace) -> Iterator[Line]:
    names = ("population", "deaths", "births")
    inputs = workspace.built("bundled", *(f"inputs/{name}.csv" for name in names))
    usual: dict[str, Study] = {}
    per_draw: dict[str, float] = {}
    for times in workspace.sizes:
        size, stored = f"{times * DRAWS:,} draws", 0.0
        for method in METHODS:
            with workspace.scratch() as folder:
                found = study(folder, inputs, method, times * DRAWS)
            what, whole, first = f"`{method}`", found.whole, usual.setdefault(method, found)
            if times == 1:
                costs = measure_each(plain_draw, [(share,) for share in found.shares])
                per_draw[method] = sum(cost.result for cost in costs)
            plain, stored = per_draw[method] * times * DRAWS, stored + found.stored
            yield Line(what, size, whole.seconds, CPU, 10 * times, baseline=plain, scaled=True)
            yield Line(f"{what}, largest job", size, whole.megabytes, MB, 500)
            if times > 1:
                yield linear(what, times, first.whole.seconds, whole.seconds)
                memory = first.simulation.megabytes, found.simulation.megabytes
                yield flat(f"{what}, a job of draws", times, *memory)
        yield Line("Chunks of both methods", size, stored, MB, 50 * times)


def study(folder: Path, inputs: list[Path], method: str, draws: int) -> Study:
    settings, shares = load_settings({}), folder / "shares"
    split = measure(write_shares, inputs, [], [method], None, settings.cause_sums, 1, "", shares)
    simulated = [shares / f"{name}.npz" for name in read_record(shares / "plan.json")["simulated"]]
    parts = settings.chunk_ranges(draws)
    by_share = [
        [(share, 1, part, folder / share.stem / f"{part.start}.npz") for part in parts]
        for share in simulated
    ]
    simulation = total(*(measure_in_turn(write_chunk, calls) for calls in by_share))
    chunks = [chunk for calls in by_share for *_, chunk in calls]
    tables = [folder / f"{name}.csv" for name in LAYOUTS]
    combine = measure(write_results, shares, chunks, [], draws, tables)
    return Study(
        total(split, simulation, combine),
        simulation,
        sum(chunk.stat().st_size for chunk in chunks) / 1e6,
        list(map(Share.read, simulated)),
    )


def plain_draw(share: Share) -> float:
    """CPU seconds for the least that loops must repeat in each draw of one group."""
    losses, every_cause = share.count(share.families), np.ones((1, len(share.deaths)))
    if share.method.name == "corrected":
        # Only deaths are drawn, so the children need not be projected again.
        children = [at_mid_year(own, share.dying, share.part_lived) for own in share.fertility]
        counts = share.population, share.deaths
        draw: Callable[[], Any] = partial(lose_either, children, *counts, every_cause, share.run_in)
        expected = under_scenarios(losses, every_cause)
    else:
        draw, expected = partial(children_of_the_dead, share), losses.direct
    assert_allclose(draw(), expected)
    return timeit(draw, timer=time.process_time, number=_PLAIN_DRAWS) / _PLAIN_DRAWS


def children_of_the_dead(share: Share) -> np.ndarray:
    children = np.array([by_matrices(own, share.dying) for own in share.fertility])
    return np.einsum("cptx,ptxk->cpt", share.deaths, children)[..., share.run_in :]
