"""The two methods, as settings of seven switches on one code path."""

from dataclasses import dataclass
from typing import Literal

from kinloss.models.minor_children import Timing
from kinloss.models.parental_loss import Counting


@dataclass(frozen=True)
class Method:
    name: str
    timing: Timing
    fertility_ages: Literal["points", "cumulative"]
    counting: Counting
    total: Literal["pooled", "sum"]
    fathers: Literal["trend_ratio", "rank"]
    noise: Literal["negative_binomial", "poisson"]
    summaries: Literal["add_quantiles", "by_draw"]


CORRECTED = Method(
    "corrected",
    timing="mid_year",
    fertility_ages="cumulative",
    counting="by_child_age",
    total="sum",
    fathers="rank",
    noise="poisson",
    summaries="by_draw",
)
PUBLISHED = Method(
    "published",
    timing="year_end",
    fertility_ages="points",
    counting="pooled",
    total="pooled",
    fathers="trend_ratio",
    noise="negative_binomial",
    summaries="add_quantiles",
)
METHODS = {method.name: method for method in (CORRECTED, PUBLISHED)}

# The paper's prevalence, and so its draws for it, cover the last five years only.
POOLED_PREVALENCE_YEARS = 5
