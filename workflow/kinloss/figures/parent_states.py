"""What the figures of years_without_parents share: words, panels, and one method's tables."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from kinloss.figures import style
from kinloss.figures.gallery import Gallery
from kinloss.figures.names import title_of
from kinloss.inputs.parent_survey import ParentSurvey

_METHOD_NAMES = {"corrected": "Corrected method.", "published": "The paper's method."}


@dataclass(frozen=True)
class View:
    """One method's tables, and the groups that the figures have room for."""

    method: str
    tables: dict[str, pd.DataFrame]
    given: ParentSurvey
    colours: dict[str, str]
    remark: str
    lead: bool
    figures: Gallery

    def rows(self, table: str, **keys: str) -> pd.DataFrame:
        rows = self.tables[table]
        return rows[(rows[list(keys)] == pd.Series(keys)).all(axis=1)]

    def add(self, name: str, figure: Figure, title: str, caption: str) -> None:
        caption = f"{caption} {_METHOD_NAMES[self.method]} {self.remark}".strip()
        self.figures.add(f"{name}_{self.method}", figure, title, caption, self.lead)

    def group_panels(self, height: float) -> tuple[Figure, dict[str, Axes]]:
        """A panel for each group, three to a row, on shared axes."""
        columns = min(len(self.colours), 3)
        rows = -(-len(self.colours) // columns)
        figure, grid = style.panels(rows, columns, rows * height + 0.5, sharex=True, sharey=True)
        for spare in grid.flat[len(self.colours) :]:
            spare.remove()
        panels = dict(zip(self.colours, grid.flat, strict=False))
        for group, axes in panels.items():
            axes.set(title=wrapped(group, 30), xlabel="Age (years)")
            axes.tick_params(labelbottom=True)
        return figure, panels


def wrapped(group: str, width: int) -> str:
    return textwrap.fill(title_of(group), width, max_lines=3, placeholder="…")


def key_below(figure: Figure, marks: Sequence[Artist], columns: int) -> None:
    """A legend of marks that differ in more than colour, each by its label."""
    figure.legend(handles=marks, loc="outside lower center", ncols=columns, columnspacing=1.2)
