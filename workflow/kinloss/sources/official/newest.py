"""Finding the newest years that the US agencies have published, or that are at hand."""

import datetime
from collections.abc import Mapping
from pathlib import Path

from kinloss.errors import warn
from kinloss.files import write_record
from kinloss.sources.catalogue import catalogue, look_up
from kinloss.sources.download import explained, is_on_server
from kinloss.sources.official.nchs import FIRST_ICD10_YEAR, FIRST_SINGLE_RACE_YEAR
from kinloss.sources.server import DownloadError, NotFoundError

_FIRST_YEAR = 1990


def write_plan(
    years: list[int] | None,
    downloads: str,
    mirror: str | None,
    servers: Mapping[str, str],
    plan: Path,
) -> None:
    """List the years to read, and the files that hold their population."""
    folders = [Path(folder) for folder in (downloads, mirror) if folder]

    def newest(source: str, since: int) -> int:
        return _newest(source, since, folders, servers)

    first, last = years or (_FIRST_YEAR, newest("nchs", FIRST_ICD10_YEAR))
    population = []
    if first < FIRST_SINGLE_RACE_YEAR:
        population.append(_file("seer", newest("seer", FIRST_SINGLE_RACE_YEAR - 1)))
    if last >= FIRST_SINGLE_RACE_YEAR:
        vintage = newest("census", last if years else FIRST_SINGLE_RACE_YEAR)
        population.append(_file("census", vintage))
        last = min(last, vintage)
    write_record(plan, {"years": list(range(first, last + 1)), "population": population})


def _file(source: str, year: int) -> str:
    (template,) = catalogue()[source]
    return f"{source}/{template.format(year=year)}"


def _newest(source: str, since: int, folders: list[Path], servers: Mapping[str, str]) -> int:
    years = range(max(datetime.date.today().year, since), since - 1, -1)
    at_hand = [y for y in years if any((folder / _file(source, y)).is_file() for folder in folders)]
    try:
        for year in years:
            download = look_up(Path(_file(source, year))).from_server(servers)
            if year in at_hand or is_on_server(download):
                return year
        raise NotFoundError("not found: the server has this file for no year since")
    except DownloadError as fault:
        if not at_hand:
            raise explained(fault, download, folders[0] / _file(source, year)) from None
        warn(
            f"{download.base}: {fault}. So {at_hand[0]}, the last year at hand, is taken as newest."
        )
        return at_hand[0]
