"""Monte Carlo draws of one share. Many short jobs run this, so it imports numpy alone."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from kinloss import chunks
from kinloss.models.life_table import ratio
from kinloss.models.minor_children import CHILD_AGES, recent_births
from kinloss.models.noise import Counts, dispersion
from kinloss.models.parental_loss import Families, Losses
from kinloss.studies.parental_deaths.methods import POOLED_PREVALENCE_YEARS
from kinloss.studies.parental_deaths.share import Share

Sampler = Callable[[np.random.Generator], Families]


def write_chunk(share: Path, seed: int, draws: range, chunk: Path) -> None:
    losses = simulate(Share.read(share), seed, draws)
    chunks.write_chunk(chunk, share.stem, draws, vars(losses))


def simulate(share: Share, seed: int, draws: range) -> Losses:
    """The losses in each of `draws`. A draw is the same whichever others are made with it."""
    sample = _poisson(share) if share.method.noise == "poisson" else _negative_binomial(share)
    observed = vars(share.count(share.families))
    drawn = {name: np.empty((len(draws), *counts.shape)) for name, counts in observed.items()}
    for position, draw in enumerate(draws):
        random = chunks.generator(seed, share.method.name, share.group, draw)
        for name, counts in vars(share.count(sample(random))).items():
            drawn[name][position] = counts
    return Losses(**drawn)


def _poisson(share: Share) -> Sampler:
    """Chance in the deaths of each cause, and nothing else."""
    # Deaths at ages without children reach no result, so they need no random numbers.
    deaths = Counts((share.deaths > 0) & (share.living_children > 0))

    def sample(random: np.random.Generator) -> Families:
        drawn = deaths.draw(share.deaths, random)
        return replace(share.families, deaths=drawn, all_deaths=drawn.sum(axis=0))

    return sample


def _negative_binomial(share: Share) -> Sampler:
    """The paper's noise in births and deaths, which is as wide as their change over the years."""
    observed, year = share.families, np.arange(len(share.years))[:, None]
    theta = dispersion(observed.all_deaths[:, share.run_in :])
    parents = share.living_children > 0
    deaths = Counts((share.deaths > 0) & parents & (year >= share.run_in), theta)
    in_prevalence = year > len(year) - POOLED_PREVALENCE_YEARS - CHILD_AGES
    all_deaths = Counts((observed.all_deaths > 0) & parents & in_prevalence, theta)

    exposures = _exposures(share)
    possible = (exposures > 0) & (share.fertility + share.fertility_margin > 0)
    births = Counts(possible, dispersion(share.fertility * share.population))
    uncertain = possible & (share.fertility_margin > 0)
    margin = (share.fertility_margin * exposures)[uncertain]
    expected = share.fertility * exposures
    central = expected[uncertain]
    per_person = ratio(1.0, exposures)
    # In a year without deaths from a cause there is nothing to draw, but its later dead had births.
    undrawn = np.where(exposures > 0, 0.0, share.fertility)

    def sample(random: np.random.Generator) -> Families:
        expected[uncertain] = np.maximum(central + margin * random.uniform(-1, 1, len(margin)), 0)
        fertility = births.draw(expected, random) * per_person + undrawn
        recent = recent_births(fertility, share.method.timing)
        return replace(
            observed,
            births=recent[0],
            births_of_dead=recent[1:],
            deaths=deaths.draw(share.deaths, random),
            all_deaths=all_deaths.draw(observed.all_deaths, random),
        )

    return sample


def _exposures(share: Share) -> np.ndarray:
    """Everyone, then for each cause as many people as die of it, with everyone's ages."""
    dying = ratio(share.deaths.sum(axis=-1), share.population.sum(axis=-1))
    dying[..., : share.run_in] = dying[..., share.run_in, None]
    return np.concatenate([share.population[None], share.population * dying[..., None]])
