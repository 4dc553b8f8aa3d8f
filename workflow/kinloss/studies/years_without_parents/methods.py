"""The two methods, as settings of two switches."""

from dataclasses import dataclass
from typing import Literal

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
