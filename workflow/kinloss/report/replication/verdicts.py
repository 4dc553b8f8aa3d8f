"""The rule by which a claim gets its verdict."""

import math
from dataclasses import dataclass
from typing import Self

# How far a figure may lie from the paper's, as a part of it.
MARGINS = {"figure": 0.05, "round_figure": 0.10}
HOLDS = "holds"
PUBLISHED_ONLY = "holds by the published method only"
CORRECTED_ONLY = "holds only when corrected"
ROUGHLY = "holds roughly"
NOT_CONFIRMED = "not confirmed"
UNCHECKED = "cannot be checked"
VERDICTS = {
    HOLDS: "Both of our figures are in the range.",
    PUBLISHED_ONLY: "The published method's figure is in the range, and the corrected one is not.",
    CORRECTED_ONLY: "The corrected figure is in the range, and the published method's is not.",
    ROUGHLY: "Neither is in the range, but both are in one twice as wide.",
    NOT_CONFIRMED: "Neither is in the range, on our measure of the claim.",
    UNCHECKED: "The public files do not hold what is needed.",
}
RULE = (
    "Each claim is given a measure, and a range in which it holds. The range is "
    f"{MARGINS['figure']:.0%} either side of a figure that the paper states, and "
    f"{MARGINS['round_figure']:.0%} either side of a round one, such as “a third”. For other "
    "claims it is our reading of the words. The wording, measures and ranges are ours, and were "
    "chosen with the results known, so weigh the figures above the verdict."
)


@dataclass(frozen=True)
class Range:
    """The values at which a claim holds. An open end is NaN."""

    low: float
    high: float

    @classmethod
    def around(cls, figure: float, margin: float) -> Self:
        return cls(figure - abs(figure) * margin, figure + abs(figure) * margin)

    def __contains__(self, value: float) -> bool:
        return not (value < self.low or value > self.high)

    def doubled(self) -> "Range":
        """Twice as wide. A range with an open end has no width, and stays as it is."""
        half = (self.high - self.low) / 2
        return self if math.isnan(half) else Range(self.low - half, self.high + half)


def verdict(holds: Range, published: float, corrected: float) -> str:
    if math.isnan(published) or math.isnan(corrected):
        return UNCHECKED
    if published in holds:
        return HOLDS if corrected in holds else PUBLISHED_ONLY
    if corrected in holds:
        return CORRECTED_ONLY
    near = holds.doubled()
    return ROUGHLY if published in near and corrected in near else NOT_CONFIRMED
