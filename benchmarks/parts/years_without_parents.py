"""The six fits of years_without_parents on each Stan engine, and the life tables of their draws."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from benchmarks.lines import CPU, Line, UnavailableError
from benchmarks.measure import measure, measure_each
from benchmarks.plain.parent_states import table_of_draw
from benchmarks.workspace import Workspace
from kinloss import project
from kinloss.chunks import generator
from kinloss.files import read_record
from kinloss.studies.years_without_parents.cmdstan import find_cmdstan, no_cmdstan
from kinloss.studies.years_without_parents.gates import Diagnostics, diagnose
from kinloss.studies.years_without_parents.sampler import EFFORTS, MODEL, Fit, compile_model, sample
from kinloss.studies.years_without_parents.share import Share


@dataclass(frozen=True)
class Fitted:
    fit: Fit
    diagnostics: Diagnostics
    seconds: float  # of all attempts


def lines(workspace: Workspace) -> Iterator[Line]:
    (folder,) = workspace.built("papers", "work/years_without_parents/shares")
    names = read_record(folder / "plan.json")["shares"]
    shares = [Share.read(folder / f"{name}.npz") for name in names]
    for times in workspace.sizes:
        fits = fit_all(shares, times, None)
        if times == 1:
            yield life_tables(shares, fits)
        yield from engine_lines("stanli", fits, times)

    cmdstan = find_cmdstan()
    if not cmdstan:
        raise UnavailableError(f"the fits by CmdStan ({no_cmdstan()})")
    program = project.ROOT / cmdstan.program(MODEL)
    if not program.exists():
        compile_model(str(cmdstan.folder), program)
    for times in workspace.sizes:
        yield from engine_lines(cmdstan.name, fit_all(shares, times, program), times)


def engine_lines(engine: str, fits: list[Fitted], times: int) -> Iterator[Line]:
    size = "SIPP's respondents" if times == 1 else f"{times} times as many"
    seconds = sum(own.seconds for own in fits)
    yield Line(f"{engine}: all fits", size, seconds, CPU, 30 if times == 1 else None)
    passed = sum(not own.diagnostics.missed() for own in fits)
    yield Line(f"{engine}: pass the gates", size, passed, "fits", at_least=len(fits))
    for what, name in (("years in a state", "ess_years"), ("any parameter", "ess_bulk_min")):
        lowest = min(getattr(own.diagnostics, name) / own.seconds for own in fits)
        yield Line(f"{engine}: lowest ESS of {what}", size, lowest, f"per {CPU}")


def fit_all(shares: list[Share], times: int, program: Path | None) -> list[Fitted]:
    """As the pipeline does it: a fit that misses a gate is made again with more effort."""
    shares = [with_more_respondents(share, times) for share in shares]
    fits: dict[int, Fitted] = {}
    waiting = list(range(len(shares)))
    for attempt in EFFORTS:
        calls = [(shares[position], attempt, program) for position in waiting]
        costs = measure_each(fit_once, calls, side_by_side=times > 1)
        for position, cost in zip(waiting, costs, strict=True):
            spent = cost.seconds + (fits[position].seconds if position in fits else 0)
            fits[position] = Fitted(cost.result, diagnose(shares[position], cost.result), spent)
        waiting = [position for position in waiting if fits[position].diagnostics.missed()]
    return list(fits.values())


def fit_once(share: Share, attempt: str, program: Path | None) -> Fit:
    rng = generator(1, share.method.name, share.group, attempt)
    return sample(share.problem(), EFFORTS[attempt], rng, program)


def with_more_respondents(share: Share, times: int) -> Share:
    survey, root = share.survey, np.sqrt(times)
    errors = {"rate_se": survey.rate_se / root, "share_se": survey.share_se / root}
    return replace(share, survey=replace(survey, at_risk=survey.at_risk * times, **errors))


def life_tables(shares: list[Share], fits: list[Fitted]) -> Line:
    share, fit = next((s, f.fit) for s, f in zip(shares, fits, strict=True) if s.has_free_shares)
    cost, plain = measure(Share.state_table, share, fit), measure(survivors_plainly, share, fit)
    assert_allclose(plain.result, cost.result.survivors[:, 1:], atol=1e-9)
    what, size = "Life tables of one `published` fit", f"{len(plain.result):,} draws"
    return Line(what, size, cost.seconds, CPU, baseline=plain.seconds)


def survivors_plainly(share: Share, fit: Fit) -> np.ndarray:
    given = share.survey.edges, share.life_table.alive, share.life_table.lived
    draws = zip(fit.pooled("share"), share.rates(fit), strict=True)
    return np.array([table_of_draw(shares, rates, *given)[1] for shares, rates in draws])
