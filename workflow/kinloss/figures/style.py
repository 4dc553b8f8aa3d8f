"""The one style of all figures, and the marks that they share."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator, StrMethodFormatter

WIDTH = 7.5  # inches: a journal's full page
INK, GREY = "#222222", "#666666"
# Okabe and Ito's colours, which stay apart with colour-blindness; olive replaces their pale yellow.
PALETTE = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#8C7A00", "#777777")
_FIXED = dict(zip(("nh_white", "nh_black", "hispanic", "nh_other"), PALETTE, strict=False))
_FIXED["total"] = INK

SETTINGS: dict[Any, Any] = {
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,  # a user's label may hold dollar signs
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.grid": True,
    "axes.grid.axis": "y",
    "axes.axisbelow": True,
    "grid.color": "#E4E4E4",
    "grid.linewidth": 0.6,
    "lines.linewidth": 1.4,
    "legend.frameon": False,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # text that publishers can edit
}


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.2, **sharing: Any
) -> tuple[Figure, Any]:
    """A figure, `height` inches tall without its title, and a (rows, columns) array of axes."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


def colours(labels: Sequence[str]) -> dict[str, str]:
    """A colour for each label. The papers' groups have the same one in every figure."""
    taken = {_FIXED[label] for label in labels if label in _FIXED}
    free = cycle([colour for colour in PALETTE if colour not in taken])
    return {label: _FIXED.get(label) or next(free) for label in labels}


def line_with_band(
    axes: Axes, rows: pd.DataFrame, x: str, y: str, colour: str, **line: Any
) -> None:
    """Column `y` against `x`, shaded from `y`_low to `y`_high. One row is drawn as a point."""
    low, high = rows[f"{y}_low"], rows[f"{y}_high"]
    if len(rows) == 1:
        axes.vlines(rows[x], low, high, color=colour, alpha=0.4)
        line = {"marker": "o", **line}
    axes.fill_between(rows[x], low, high, color=colour, alpha=0.18, linewidth=0)
    axes.plot(rows[x], rows[y], color=colour, **line)


def legend_below(figure: Figure, entries: Mapping[str, str], columns: int = 5) -> None:
    """One legend for all panels, from text to colour."""
    handles = [Line2D([], [], color=colour, linewidth=2.5) for colour in entries.values()]
    fitting = int(100 // (np.mean([len(text) for text in entries]) + 6))
    figure.legend(
        handles,
        list(entries),
        loc="outside lower center",
        ncols=max(1, min(columns, fitting)),
        columnspacing=1.2,
        handlelength=1.4,
    )


class _PlainNumbers(Formatter):
    """Thousands separators, and as many decimals on every tick as any of them needs."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        decimals = max((len(f"{v:.9f}".rstrip("0").partition(".")[2]) for v in values), default=0)
        return [f"{value:,.{decimals}f}" for value in values]


def from_zero(axes: Axes) -> None:
    """A y axis that starts at 0 and has thousands separators."""
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(_PlainNumbers())


def percent(axis: Axis) -> None:
    """Shares as percentages, with decimals only on the ticks that need them."""
    axis.set_major_formatter(lambda share, _: f"{round(100 * share, 9):zg}%")


def whole_years(axes: Axes, most: int = 5) -> None:
    locator = MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
