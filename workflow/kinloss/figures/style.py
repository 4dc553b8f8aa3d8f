"""The one style of all figures, and the marks that they share."""

import textwrap
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from functools import partial
from statistics import fmean
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import Formatter, MaxNLocator, StrMethodFormatter
from matplotlib.transforms import Affine2D

from kinloss.figures.palette import GREY, INK

WIDTH = 7.5  # inches: a journal's full page
_LABEL_LETTERS = 20  # to a line
_LABEL_SIZE, _LABEL_GAP, _LEADER = 7.5, 3, 8  # points
# Dotted, so that nobody takes it for more data.
_LEADER_LINE = {"arrowstyle": "-", "linestyle": ":", "linewidth": 0.7, "relpos": (0, 0.5)}

_SETTINGS: dict[Any, Any] = {
    "font.size": 8.5,
    "text.color": INK,
    "text.parse_math": False,  # a user's label may hold dollar signs
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.titley": 1,  # or else each drawing searches for what a title must stay clear of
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
    "figure.dpi": 200,  # laid out as it is saved, since the width of text varies with it
    "pdf.fonttype": 42,  # text that publishers can edit
}


def applied() -> AbstractContextManager[None]:
    """Make and save figures within this block, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(_SETTINGS, after_reset=True)


def panels(
    rows: int = 1, columns: int = 1, height: float = 3.2, **sharing: Any
) -> tuple[Figure, Any]:
    """A figure, `height` inches tall without its title, and a (rows, columns) array of axes."""
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    FigureCanvasAgg(figure)  # one canvas for layout and PNG, which then measure each text once
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing)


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


def label_lines(figure: Figure, labelled: Sequence[Axes], entries: Mapping[str, str]) -> None:
    """Name the lines of the panels `labelled` at their right ends, from text to colour.

    Where the names have no room, or a panel lacks one of the lines, a legend takes their place.
    """
    texts = [textwrap.fill(text, _LABEL_LETTERS) for text in entries]
    heights = np.array([(text.count("\n") + 1) * _LABEL_SIZE * 1.1 + _LABEL_GAP for text in texts])
    # The layout comes later; titles and the x axis will take some 45 points of a panel.
    room = 72 * figure.get_figheight() / len({a.get_position().y0 for a in figure.axes}) - 45
    ends = [[_right_end(axes, colour) for colour in entries.values()] for axes in labelled]
    if heights.sum() > room or np.isnan(ends).any():
        legend_below(figure, entries)
        return
    for axes, points in zip(labelled, np.array(ends), strict=True):
        for index, (text, colour) in enumerate(zip(texts, entries.values(), strict=True)):
            axes.annotate(
                text,
                points[index],
                (_LEADER, 0),
                textcoords=partial(_label_place, axes, points, heights, index),
                size=_LABEL_SIZE,
                color=0.85 * np.array(to_rgb(colour)),  # thin letters look paler than a line
                va="center",
                linespacing=1.1,
                annotation_clip=False,
                arrowprops={**_LEADER_LINE, "color": colour, "patchA": None},
            )


def _right_end(axes: Axes, colour: str) -> np.ndarray:
    """The last point of the line in this colour; NaN if there is none."""
    lines = [np.asarray(line.get_xydata()) for line in axes.lines if line.get_color() == colour]
    drawn = [point for line in lines for point in line if np.isfinite(point).all()]
    return max(drawn, key=lambda point: point[0], default=np.full(2, np.nan))


def _label_place(
    axes: Axes, ends: np.ndarray, heights: np.ndarray, index: int, _renderer: object
) -> Affine2D:
    """Where a label starts, as near to its line as the others allow. Asked at every drawing."""
    point = axes.figure.dpi / 72
    wanted = axes.transData.transform(ends)[:, 1]
    order = np.argsort(wanted, kind="stable")
    sizes = point * heights[order]
    stacked = sizes.cumsum() - sizes / 2
    # Labels are apart exactly if their shifts from a tight stack never decrease upwards.
    shifts = _never_decreasing(wanted[order] - stacked)
    places = stacked + shifts.clip(axes.bbox.y0, axes.bbox.y1 - sizes.sum())
    return Affine2D().scale(point).translate(axes.bbox.x1, places[order == index].item())


def _never_decreasing(values: np.ndarray) -> np.ndarray:
    """Isotonic regression. SciPy's takes longer to import than a figure takes to draw."""
    pools: list[list[float]] = []
    for value in values:
        pool = [value]
        while pools and fmean(pools[-1]) > fmean(pool):
            pool += pools.pop()
        pools.append(pool)
    return np.array([fmean(pool) for pool in pools for _ in pool])


class _PlainNumbers(Formatter):
    """Thousands separators, and as many decimals on every tick as any of them needs."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0]

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        decimals = max((len(f"{v:.9f}".rstrip("0").partition(".")[2]) for v in values), default=0)
        return [f"{value:,.{decimals}f}" for value in values]


def from_zero(axes: Axes) -> None:
    """A y axis that starts at 0 and has thousands separators."""
    axes.autoscale(axis="y")  # an earlier call on a shared axis has fixed its top
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(_PlainNumbers())


def percent(axis: Axis) -> None:
    """Shares as percentages, with decimals only on the ticks that need them."""
    axis.set_major_formatter(lambda share, _: f"{round(100 * share, 9):zg}%")


def whole_years(axes: Axes, most: int = 5) -> None:
    locator = MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
