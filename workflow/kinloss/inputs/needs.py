"""The tables that a user's folder must hold for each study."""

from collections.abc import Callable

VITAL_COUNT_NAMES = ["population", "deaths", "births"]
PARENT_SURVEY_NEEDS = ["survey_rates", "group_life_table"]
Holds = Callable[[str], object]  # whether the folder has the table of that name


def projects_prior(holds: Holds) -> bool:
    """years_without_parents takes a given prior, or else projects it from the vital counts."""
    return not holds("parent_prior") and any(map(holds, VITAL_COUNT_NAMES))


def needed_tables(holds: Holds) -> dict[str, list[str]]:
    prior = VITAL_COUNT_NAMES if projects_prior(holds) else ["parent_prior"]
    return {
        "parental_deaths": VITAL_COUNT_NAMES,
        "years_without_parents": [*PARENT_SURVEY_NEEDS, *prior],
        "child_loss": ["rates"],
        "age_at_loss": ["rates"],
        "world_kin": ["rates"],
        "virtual_population": ["simulation_rates"],
    }
