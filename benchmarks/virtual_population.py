"""Speed and memory of the microsimulation, with a million founders and with ten times as many."""

import contextlib
import io
import tempfile
from pathlib import Path

from benchmarks.measure import measure
from kinloss import project
from kinloss.commands import simulate
from kinloss.files import read_record
from kinloss.inputs.simulation_rates import read_rates
from kinloss.sources.stand_in_simulation_rates import write_rates
from kinloss.studies.virtual_population.blocks import Population
from kinloss.studies.virtual_population.combine import write_results
from kinloss.studies.virtual_population.layouts import BLOCK, BLOCKS_PER_CHUNK, LAYOUTS
from kinloss.studies.virtual_population.methods import METHODS
from kinloss.studies.virtual_population.persons import person_tables
from kinloss.studies.virtual_population.split import write_shares
from kinloss.studies.virtual_population.tallies import write_chunk


def make(population: Population) -> int:
    return sum(map(len, person_tables(population)))


def command(arguments: list[str]) -> None:
    with contextlib.redirect_stdout(io.StringIO()):
        simulate.main(arguments)


def study(folder: Path, rates: Path, founders: int) -> None:
    shares, step = folder / "shares", BLOCK * BLOCKS_PER_CHUNK
    split = measure(write_shares, rates, list(METHODS), founders, 1, "", shares)
    plan = read_record(shares / "plan.json")
    chunks = {
        folder / name / f"{start}.npz": (shares / f"{name}.npz", 1, range(start, start + step))
        for name in (*plan["lives"].values(), *plan["kin"].values())
        for start in range(0, founders, step)
    }
    jobs = [measure(write_chunk, *arguments, chunk) for chunk, arguments in chunks.items()]
    observed = project.PUBLISHED / "us_family_observations.csv"
    outputs = [folder / f"{name}.csv" for name in LAYOUTS], folder / "persons.csv.gz"
    combine = measure(write_results, rates, observed, shares, list(chunks), founders, 1, *outputs)
    jobs += [split, combine]
    print(
        f"  the study's tables: {sum(job.seconds for job in jobs):.1f} CPU s; "
        f"largest job {max(job.megabytes for job in jobs):.0f} MB"
    )


def main() -> None:
    print("Targets: 3 million persons per CPU s before writing; no job above 1,000 MB")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        rates = folder / "rates.csv"
        write_rates(project.BUNDLED / "stand_in_simulation_rates.json", rates, folder / "made.json")
        schedules = read_rates(rates).schedules
        for founders in (1_000_000, 10_000_000):
            print(f"{founders:,} founders")
            for method, generations in (("corrected", 2), ("corrected", 4), ("published", 2)):
                cost = measure(
                    make, Population(schedules, METHODS[method], founders, generations, 1)
                )
                print(
                    f"  {method}, {generations} generations: {cost.result:,} persons, "
                    f"{cost.result / cost.seconds / 1e6:.1f} million per CPU s"
                )
            for form in ("parquet", "csv"):
                flags = ["--founders", str(founders), "--generations", "2", "--format", form]
                cost = measure(command, [str(rates), "--out", str(folder / "out"), *flags])
                print(f"  command, {form}: {cost.seconds:.1f} CPU s, {cost.megabytes:.0f} MB")
            study(folder / str(founders), rates, founders)


if __name__ == "__main__":
    main()
