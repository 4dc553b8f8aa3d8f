"""The pipeline's costly step: one stored problem to one file of draws.

It knows nothing of life tables and gates, so that changing those refits nothing.
"""

import json
from pathlib import Path
from typing import Any

import h5netcdf  # type: ignore[import-untyped]
import numpy as np

from kinloss.chunks import Arrays, digest, generator, read_arrays, write_arrays
from kinloss.errors import KinlossError
from kinloss.files import atomic, check_format
from kinloss.studies.years_without_parents.sampler import EFFORTS, Fit, Problem, first_error, sample

_FORMAT = 1
_GROUPS = ("posterior", "sample_stats")
_AXES = {
    "level": ["curve"],
    "slope": ["curve"],
    "bend": ["shape", "curve"],
    "departure": ["age_group", "transition"],
    "log_rate": ["age_group", "transition"],
    "share": ["age_group", "state"],
    **{f"logit_{parent}_dead": ["age_group"] for parent in ("mother", "father")},
    "log_odds_ratio": ["age_group"],
}


def problem_arrays(problem: Problem) -> Arrays:
    parts = {"data": problem.data, "start": problem.start, "spread": problem.spread}
    named = {f"{part}.{name}": v for part, arrays in parts.items() for name, v in arrays.items()}
    return named | {"jitter": np.array(problem.jitter)}


def write_problem(path: Path, about: dict[str, Any], problem: Problem) -> None:
    """`about` holds the method, group, seed and engine."""
    write_arrays(path, about, problem_arrays(problem))


def write_fit(problem: Path, attempt: str, program: list[Path], draws: Path) -> None:
    """`program` holds the compiled model, or nothing for stanli."""
    about, arrays = read_arrays(problem)
    data, start, spread = (
        {name.removeprefix(part): v for name, v in arrays.items() if name.startswith(part)}
        for part in ("data.", "start.", "spread.")
    )
    rng = generator(about["seed"], about["method"], about["group"], attempt)
    stored = Problem(data, start, spread, float(arrays["jitter"]))
    try:
        fit = sample(stored, EFFORTS[attempt], rng, *program)
    except (RuntimeError, ValueError) as fault:
        raise KinlossError(
            f"the `{about['method']}` fit of group '{about['group']}'",
            f"{about['engine']} stopped ({first_error(fault)})",
            "Check the group's tables for extreme values, or try the other stan_engine.",
        ) from None
    write_draws(draws, fit, {**about, "share": problem.stem})


def write_draws(path: Path, fit: Fit, about: dict[str, Any]) -> None:
    """As NetCDF, in ArviZ's layout."""
    from arviz_base import from_dict  # slow to import, and reading does without it

    groups = dict(zip(_GROUPS, (fit.posterior, fit.statistics), strict=True))
    tree = from_dict(groups, dims={n: axes for n, axes in _AXES.items() if n in fit.posterior})
    tree.attrs = {"format": _FORMAT, "about": json.dumps(about), "digest": _digest(fit)}
    with atomic(path) as unfinished:
        # Made in memory: HDF5 reports a full disk obscurely, and cannot lock on some clusters.
        unfinished.write_bytes(tree.to_netcdf(engine="h5netcdf"))


def read_draws(path: Path, share: str) -> Fit:
    redo = "Delete the file and run the same command again; only that fit is redone."
    try:
        with path.open("rb") as file, h5netcdf.File(file, "r") as stored:
            check_format(path, stored.attrs["format"], _FORMAT)
            about, recorded = json.loads(stored.attrs["about"]), stored.attrs["digest"]
            fit = Fit(*(_variables(stored[group]) for group in _GROUPS))
    except (OSError, KeyError, RuntimeError, ValueError):
        raise KinlossError(path, "the file is damaged", redo) from None
    fit.statistics["diverging"] = fit.statistics["diverging"] > 0
    if recorded != _digest(fit):
        raise KinlossError(path, "the file is damaged", redo)
    if about["share"] != share:
        raise KinlossError(path, "the draws belong to another run or group", redo)
    return fit


def _variables(group: Any) -> Arrays:
    return {name: v[...] for name, v in group.variables.items() if name not in group.dimensions}


def _digest(fit: Fit) -> str:
    return digest({}, fit.posterior | fit.statistics)
