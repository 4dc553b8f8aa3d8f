"""The SIPP tabulations and life tables of Alexander, Moon and Schlüter to their input tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from kinloss.inputs.parent_survey import read_parent_survey, survey_tables
from kinloss.models.life_histories import Survey
from kinloss.models.parent_states import ORIGINS, TRANSITIONS
from kinloss.provenance import Provenance
from kinloss.sources.catalogue import citations, verified

_GROUPS = {
    "hispanic": "hispanic",
    "non-hispanic black": "nh_black",
    "non-hispanic white": "nh_white",
}
_STATES = ("lost_none", "lost_mom", "lost_dad", "lost_both")
_MOVES = [f"{_STATES[origin]}_to_{_STATES[destination]}" for origin, destination in TRANSITIONS]
_EVENTS = ("mom_first", "dad_first", "both", "dad_last", "mom_last")
_EDGES = np.arange(0, 85, 5)
_OPEN_AGE = 60  # of the files that have standard errors


def write_tables(downloads: list[Path], tables: list[Path], provenance: Path) -> None:
    files = {name: pd.read_csv(path) for name, path in verified(downloads).items()}
    lives = files["uslt_2020.csv"].query("sex == 'all'")
    lives = lives.assign(group=lives.race.map(_GROUPS)).dropna(subset="group")
    read_parent_survey(
        survey_tables({group: _survey(files, race) for race, group in _GROUPS.items()})
        | {"group_life_table": lives.assign(age=lives.x, survivors=lives.lx, person_years=lives.Lx)}
    ).write(tables)
    Provenance(
        "real",
        "Whole life histories from the Survey of Income and Program Participation 2021, as "
        "tabulated by Alexander, Moon and Schlüter, and the US life tables of 2020.",
        citations(downloads),
        covers_us=True,
    ).write(provenance)


def _survey(files: dict[str, pd.DataFrame], race: str) -> Survey:
    def grouped(file: str, prefix: str, names: list[str] | tuple[str, ...]) -> np.ndarray:
        rows = files[f"sipp_{file}-life.csv"]
        rows = rows[(rows.sex == "all") & (rows.race == race)]
        rows = rows.set_index(rows.x.str.extract(r"(\d+)")[0].astype(int)).sort_index()
        return rows[[prefix + name for name in names]].to_numpy(float)

    tallies = files["sipp_2021.csv"]
    tallies = tallies[(tallies.race == race) & tallies.age.between(_OPEN_AGE, _EDGES[-1] - 1)]
    old = tallies.groupby(tallies.age // 5).sum(numeric_only=True)
    weighted, old_counts = (old[[f"{w}_s_{s}" for s in _STATES]].to_numpy() for w in "wn")
    counts = grouped("n", "n_s_", _STATES)
    rate, rate_se = _with_old_ages(
        grouped("mx", "mx_", _MOVES),
        grouped("mx", "se_mx_", _MOVES),
        counts[-1, ORIGINS],
        old[[f"w_i_lost_{event}" for event in _EVENTS]].to_numpy() / weighted[:, ORIGINS],
        old_counts[:, ORIGINS],
    )
    share, share_se = _with_old_ages(
        grouped("pr", "pr_", _STATES),
        grouped("pr", "se_pr_", _STATES),
        counts[-1].sum(),
        weighted / old[["w_s_total"]].to_numpy(),
        old_counts.sum(axis=1, keepdims=True),
    )
    at_risk = np.vstack([counts[:-1], old_counts])[:, ORIGINS]
    return Survey(_EDGES, rate, rate_se, at_risk, share, share_se)


def _with_old_ages(
    estimate: np.ndarray,
    error: np.ndarray,
    open_count: np.ndarray,
    old: np.ndarray,
    old_count: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """Replace the open age group by closed ones, whose errors take over its design effect."""
    design_effect = error[-1] ** 2 * open_count / (estimate[-1] * (1 - estimate[-1]))
    old_error = np.sqrt(design_effect * old * (1 - old) / old_count)
    return np.vstack([estimate[:-1], old]), np.vstack([error[:-1], old_error])
