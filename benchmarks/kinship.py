"""CPU time and memory of the kinship engine beside dense matrices, and of world_kin."""

import tempfile
from collections import deque
from pathlib import Path

import numpy as np

from benchmarks.measure import measure
from benchmarks.plain.kinship import dense_kin
from kinloss.files import read_record
from kinloss.inputs.batches import CORRECTED as CORRECTED_RATES
from kinloss.inputs.batches import read_batch
from kinloss.inputs.locations import WORLD_DATA
from kinloss.models.kinship.engine import project
from kinloss.models.kinship.kinds import FEMALE, KINDS
from kinloss.models.kinship.regime import CORRECTED, FATHER_GAP, Rates, make_regime
from kinloss.models.minor_children import SHARE_GIRLS
from kinloss.sources.bundled_rates import write_rates
from kinloss.studies.world.select import write_selection
from kinloss.studies.world.split import write_shares
from kinloss.studies.world_kin.combine import write_results
from kinloss.studies.world_kin.countries import for_engine, write_batch
from kinloss.studies.world_kin.layouts import LAYOUTS

_YEARS = 119  # as in 1900-2018; the time does not depend on the values of the rates


def by_engine(rates: Rates) -> float:
    regime = make_regime(rates, CORRECTED, SHARE_GIRLS, FATHER_GAP)
    last = {len(rates.survival) - 1: np.arange(rates.survival.shape[-1])}
    return project(regime, [(name, FEMALE) for name in KINDS], last).living.sum()


def by_matrices(rates: Rates) -> float:
    regime = make_regime(rates, CORRECTED, SHARE_GIRLS, FATHER_GAP)
    living, _ = deque(dense_kin(regime, FEMALE), maxlen=1)[0]
    return sum(living[name].sum() for name in KINDS)


def one_country(batch: Path) -> None:
    print(f"Sweden, two sexes, all kin. Targets at {_YEARS} years: 0.15 CPU s, 200 MB")
    sweden = for_engine(read_batch(batch)[CORRECTED_RATES]["SWE"])
    for times in (1, 10):
        years = np.repeat(np.arange(_YEARS), times)
        arrays = (sweden.survival, sweden.fertility, sweden.population, sweden.parent_share)
        for work in (by_engine, by_matrices):
            cost = measure(work, Rates(*(array[years] for array in arrays)))
            print(
                f"{len(years):5} years, {work.__name__:11}: {cost.seconds:5.2f} CPU s, "
                f"{cost.megabytes:3.0f} MB; sum of living kin {cost.result:.6f}"
            )


def world(folder: Path, batches: dict[Path, list[str]]) -> None:
    print("world_kin on the bundled rates. Target for 201 countries: 90 CPU s")
    counts = [folder / batch.name for batch in batches]
    jobs = [measure(write_batch, *paths) for paths in zip(batches, counts, strict=True)]
    write_selection(folder / "shares", [], None, None, folder / "selection.json")
    tables = [folder / f"{name}.csv" for name in LAYOUTS]
    joined = measure(write_results, counts, folder / "selection.json", None, tables, folder / "n")
    for what, costs in (
        (f"{len(next(iter(batches.values())))} countries", jobs[:1]),
        (f"{sum(map(len, batches.values()))} countries", jobs),
        ("their tables", [joined]),
    ):
        seconds, memory = sum(c.seconds for c in costs), max(c.megabytes for c in costs)
        print(f"{what:>13}: {seconds:5.1f} CPU s, {memory:3.0f} MB a job")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_rates(sorted(WORLD_DATA.iterdir()), folder / "rates.parquet", folder / "origin.json")
        write_shares(folder / "rates.parquet", folder / "shares")
        plan = read_record(folder / "shares" / "plan.json")["batches"]
        batches = {folder / "shares" / f"{batch}.npz": own for batch, own in plan.items()}
        one_country(next(batch for batch, own in batches.items() if "SWE" in own))
        world(folder, batches)


if __name__ == "__main__":
    main()
