"""CPU time and memory of the readers of the agencies' files, on made-up files of full size."""

import tempfile
from pathlib import Path

from benchmarks import agency_files
from benchmarks.measure import Cost, measure
from kinloss.inputs.locations import locations
from kinloss.pipeline.settings import load_settings
from kinloss.sources.official import nchs, sipp, wpp_annual

DEATHS, RESPONDENTS, SIPP_COLUMNS = 3_400_000, 56_500, 5000
REGIONS = range(10_000, 10_300)  # the UN's files hold more groups of countries than countries


def show(what: str, cost: Cost, target: str) -> None:
    print(f"{what:44} {cost.seconds:6.1f} CPU s {cost.megabytes:5.0f} MB   (target: {target})")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for times in (1, 10):
            records = agency_files.death_records(2022, times * DEATHS)
            path = agency_files.write_packed(folder / "deaths.zip", records)
            cost = measure(nchs.count_deaths, path, 2022, load_settings({}).causes)
            show(f"NCHS, {times * DEATHS:,} records", cost, f"{15 * times} s, 500 MB")

        answers = agency_files.sipp_answers(RESPONDENTS)
        files = agency_files.write_sipp_files(folder, 2022, answers, range(1, 13), SIPP_COLUMNS)
        show(f"SIPP, {RESPONDENTS:,} people by month", measure(sipp.read_sipp, *files), "1 GB")

        places = [*REGIONS, *(location.m49 for location in locations().values())]
        variants = ["Medium", "Low", "High", *(f"Other {number}" for number in range(12))]
        files = agency_files.write_un_files(folder / "un", places, variants)
        outputs = folder / "rates.parquet", folder / "origin.json"
        cost = measure(wpp_annual.write_rates, files, "medium", *outputs)
        show(f"WPP, 8 files of {len(places)} places", cost, "1 GB")


if __name__ == "__main__":
    main()
