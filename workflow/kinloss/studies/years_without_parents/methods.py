"""The two methods, as settings of two switches."""

from dataclasses import dataclass
from typing import Literal

from kinloss.errors import KinlossError

FREE_SHARES_END = 65  # the paper's open age


@dataclass(frozen=True)
class Method:
    name: str
    # Free shares bring the paper's open age, timing, prior error and likelihood with them.
    shares: Literal["free", "from_rates"]
    projection: Literal["truncated", "extended"]


CORRECTED = Method("corrected", shares="from_rates", projection="extended")
PUBLISHED = Method("published", shares="free", projection="truncated")
METHODS = {method.name: method for method in (CORRECTED, PUBLISHED)}


def needs_shares(methods: list[str], tables: list[str]) -> KinlossError | None:
    """What rules the study out before any table is read, so that the others can go on."""
    if methods != [PUBLISHED.name] or "survey_shares" in tables:
        return None
    return KinlossError(
        "setting methods",
        "the `published` method of years_without_parents needs the table survey_shares.csv",
        "Add it, or use methods=corrected.",
    )
