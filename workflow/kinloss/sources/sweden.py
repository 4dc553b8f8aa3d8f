"""Sweden's rates from 1751: the mortality and fertility databases until 2019, and then the UN's."""

from pathlib import Path

import numpy as np
import pandas as pd

from kinloss.inputs.batches import CORRECTED, write_batch
from kinloss.models.published_ungrouping import stretch
from kinloss.models.rates import Rates, births_from_women
from kinloss.models.ungrouping import OPEN_AGE, split_rates
from kinloss.provenance import Provenance
from kinloss.sources.catalogue import citations, verified
from kinloss.sources.hmd import read_hmd
from kinloss.sources.published_rates import child_loss_rates
from kinloss.sources.wpp import Revision
from kinloss.sources.wpp_rates import corrected_rates

SWEDEN = "SWE"
_YEARS = range(1751, 2020)
_ANNUAL_FERTILITY = range(1891, _YEARS.stop)
_AGES = range(OPEN_AGE + 1)
_LIFE_TABLES = ("fltper_1x1.txt", "SWE.mltper_1x1.txt")
# Of the Human Fertility Collection's sources for Sweden, the one that goes back to 1751.
_EARLY_SOURCE = "SWE_02"


def write_rates(
    downloads: list[Path],
    wpp_files: list[Path],
    wpp: int,
    variant: str,
    methods: list[str],
    batch: Path,
    provenance: Path,
) -> None:
    files = verified(downloads)
    mortality = np.stack([_mortality(files[name]) for name in _LIFE_TABLES])
    women = _women(files["Population.txt"])
    periods = _early_fertility(files["SWE_ASFRstand_TOT.txt"])
    levels = {"year": _ANNUAL_FERTILITY, "age": _AGES}
    annual = read_hmd(files["SWEasfrRR.txt"], ["ASFR"]).to_array("ASFR", levels)

    def joined(early_fertility: np.ndarray, future: Rates, sexes: int) -> dict[str, Rates]:
        fertility = np.concatenate([early_fertility, annual])
        past = (mortality[:sexes], fertility[None], births_from_women(fertility, women)[:sexes])
        future = future.window(range(_YEARS.stop, future.years.stop), len(_AGES))
        ahead = (future.mortality[:sexes], future.fertility[:1], future.births[:sexes])
        arrays = (np.concatenate(pair, axis=1) for pair in zip(past, ahead, strict=True))
        return {SWEDEN: Rates(_YEARS.start, *arrays)}

    revision = Revision(wpp_files, wpp, only=SWEDEN)
    grouped = revision.grouped(variant)
    rates = {CORRECTED: joined(split_rates(periods, axis=0), corrected_rates(grouped, 0), 2)}
    if "published" in methods:
        # The paper continues with the rates of child_loss, and not with its own.
        future = child_loss_rates(grouped, revision.population())[SWEDEN]
        rates["age_at_loss"] = joined(stretch(periods, 5 * len(periods), axis=0), future, 1)
    write_batch(batch, rates)
    Provenance(
        "real",
        "Sweden's long series rests on the Human Mortality Database, the Human Fertility Database "
        f"and the Human Fertility Collection for {_YEARS[0]}–{_YEARS[-1]}.",
        citations(downloads),
    ).write(provenance)


def _mortality(path: Path) -> np.ndarray:
    table = read_hmd(path, ["mx", "ex"])
    levels = {"year": _YEARS, "age": _AGES}
    mortality = table.to_array("mx", levels)
    mortality[:, -1] = 1 / table.to_array("ex", levels)[:, -1]
    return mortality


def _women(path: Path) -> np.ndarray:
    table = read_hmd(path, ["Female"])
    women = table.to_array("Female", {"year": _YEARS, "age": range(table.rows.age.max() + 1)})
    return np.add.reduceat(women, _AGES, axis=1)


def _early_fertility(path: Path) -> np.ndarray:
    """By (five-year period, age), until the annual rates begin."""
    rows = pd.read_csv(path, skipinitialspace=True, na_values=".")
    rows = rows[(rows.RefCode == _EARLY_SOURCE) & (rows.Year1 < _ANNUAL_FERTILITY.start)]
    rates = rows.pivot(index="Year1", columns="Age", values="ASFR")
    return rates.reindex(columns=_AGES).fillna(0.0).to_numpy()
