"""CPU time, memory and storage of parental_deaths, at the usual draws and at ten times them."""

import tempfile
from pathlib import Path

from benchmarks.measure import measure
from kinloss import project
from kinloss.files import read_record
from kinloss.pipeline.settings import load_settings
from kinloss.sources.stand_in_vital_counts import write_tables
from kinloss.studies.parental_deaths.combine import write_results
from kinloss.studies.parental_deaths.layouts import LAYOUTS
from kinloss.studies.parental_deaths.simulate import write_chunk
from kinloss.studies.parental_deaths.split import write_shares


def run(folder: Path, inputs: list[Path], method: str, draws: int) -> None:
    settings, shares = load_settings({}), folder / "shares"
    split = measure(write_shares, inputs, [method], None, settings.cause_sums, 1, "", shares)
    chunks = {
        folder / name / f"{part.start}.npz": (shares / f"{name}.npz", 1, part)
        for name in read_record(shares / "plan.json")["simulated"]
        for part in settings.chunk_ranges(draws)
    }
    jobs = [measure(write_chunk, *arguments, chunk) for chunk, arguments in chunks.items()]
    tables = [folder / f"{name}.csv" for name in LAYOUTS]
    combine = measure(write_results, shares, list(chunks), [], draws, tables)
    print(
        f"{method:9} {draws:6,} draws: "
        f"{sum(job.seconds for job in (split, *jobs, combine)):5.1f} CPU s; "
        f"simulation job {max(job.megabytes for job in jobs):3.0f} MB, "
        f"combining {combine.megabytes:3.0f} MB; "
        f"chunks {sum(chunk.stat().st_size for chunk in chunks) / 1e6:3.0f} MB"
    )


def main() -> None:
    print("Targets at 1,000 draws: 10 CPU s per method, 500 MB per job, 50 MB of chunks in all")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        inputs = [folder / f"{table}.csv" for table in ("population", "deaths", "births")]
        write_tables(project.BUNDLED / "stand_in_vital_counts.json", inputs, folder / "origin.json")
        for draws in (1_000, 10_000):
            for method in ("corrected", "published"):
                run(folder / f"{method}{draws}", inputs, method, draws)


if __name__ == "__main__":
    main()
