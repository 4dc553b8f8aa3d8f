"""CPU time, memory and ESS per second of the fits of years_without_parents, on each engine.

It fits the bundled data, or the inputs folder of a run if one is given. Ten times the usual size
is sixty fits, each a job like these, so the larger case is instead ten times the respondents.
"""

import resource
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.measure import measure
from kinloss import project
from kinloss.chunks import generator
from kinloss.inputs.parent_survey import read_parent_survey
from kinloss.inputs.parent_survey_layouts import LAYOUTS
from kinloss.inputs.vital_counts import read_vital_counts
from kinloss.sources.stand_in_vital_counts import stand_in_tables
from kinloss.studies.years_without_parents.cmdstan import find_cmdstan
from kinloss.studies.years_without_parents.gates import diagnose
from kinloss.studies.years_without_parents.methods import METHODS
from kinloss.studies.years_without_parents.plan import make_plan
from kinloss.studies.years_without_parents.results import result_tables
from kinloss.studies.years_without_parents.sampler import EFFORTS, MODEL, Fit, compile_model, sample
from kinloss.studies.years_without_parents.share import Share


def shares_of(folder: Path | None) -> list[Share]:
    if folder:
        counts = read_vital_counts(
            *(folder / f"{n}.csv" for n in ("population", "deaths", "births"))
        )
    else:
        counts = read_vital_counts(*stand_in_tables(project.BUNDLED / "stand_in_vital_counts.json"))
    files = (folder or project.BUNDLED / "parent_survey").glob("*.csv")
    given = read_parent_survey({path.stem: path for path in files if path.stem in LAYOUTS})
    return make_plan(given, counts, list(METHODS.values()), None).shares


def larger(share: Share, times: int) -> Share:
    survey, root = share.survey, np.sqrt(times)
    errors = {"rate_se": survey.rate_se / root, "share_se": survey.share_se / root}
    return replace(share, survey=replace(survey, at_risk=survey.at_risk * times, **errors))


def fit_once(share: Share, attempt: str, program: Path | None) -> tuple[Fit, float]:
    """The fit, and the CPU time of CmdStan's own processes."""
    rng = generator(1, share.method.name, share.group, attempt)
    fit = sample(share.problem(), EFFORTS[attempt], rng, program)
    return fit, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run(shares: list[Share], label: str, program: Path | None) -> None:
    seconds = tabulating = memory = refits = passed = 0.0
    per_second = []
    for share in shares:
        spent = 0.0
        for attempt in EFFORTS:
            cost = measure(fit_once, share, attempt, program)
            fit, in_cmdstan = cost.result
            spent += cost.seconds + in_cmdstan
            found = diagnose(share, fit)
            if not found.missed():
                break
        tables = measure(result_tables, share, fit, found, "", 1)
        seconds, tabulating = seconds + spent, tabulating + tables.seconds
        memory = max(memory, cost.megabytes, tables.megabytes)
        refits, passed = refits + (attempt != "first"), passed + (not found.missed())
        per_second.append([found.ess_years / spent, found.ess_bulk_min / spent])
    years, parameter = (f"{ess.min():,.0f}–{ess.max():,.0f}" for ess in np.transpose(per_second))
    print(
        f"{label}: {passed:.0f} of {len(shares)} fits pass ({refits:.0f} refitted) "
        f"in {seconds:.1f} CPU s; ESS per second: years {years}, slowest parameter {parameter}; "
        f"tables {tabulating:.1f} CPU s; {memory:.0f} MB",
        flush=True,
    )


def main(folder: Path | None) -> None:
    print("Target at the usual size: six fits pass the gates within 30 CPU s, compilation aside")
    shares = shares_of(folder)
    engines: dict[str, Path | None] = {"stanli": None}
    if cmdstan := find_cmdstan():
        engines[cmdstan.name] = program = cmdstan.program(MODEL)
        if not program.exists():
            compile_model(str(cmdstan.folder), program)
    for times in (1, 10):
        for engine, compiled in engines.items():
            run([larger(s, times) for s in shares], f"{engine}, {times}× the survey", compiled)


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)
