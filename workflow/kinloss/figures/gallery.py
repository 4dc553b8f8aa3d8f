"""A folder of figures, each as PNG and PDF, with its title, its caption and any caveat."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

from kinloss.figures import style
from kinloss.files import atomic, write_record

CAPTIONS = "captions.json"
_WARNING_RED = "#B3261E"
_MARGIN = 0.08  # inches


class Gallery:
    def __init__(self, folder: Path, caveat: str) -> None:
        self._folder, self._caveat = folder, caveat
        self.captions: list[dict[str, str | bool]] = []

    def add(self, name: str, figure: Figure, title: str, caption: str, lead: bool = True) -> None:
        """Save `figure` as `name`. The report shows the `lead` figures."""
        annotate(figure, title, caption, self._caveat)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")  # laying out costs more than drawing, so do it once
        figure.savefig(self._folder / f"{name}.png")
        figure.savefig(self._folder / f"{name}.pdf", metadata={"CreationDate": None})
        self.captions.append({"name": name, "title": title, "caption": caption, "lead": lead})


@contextmanager
def gallery(folder: Path, caveat: str) -> Iterator[Gallery]:
    """Draw within this block: it sets the style, and the folder appears whole or not at all."""
    with atomic(folder) as unfinished, matplotlib.rc_context(style.SETTINGS):
        unfinished.mkdir()
        figures = Gallery(unfinished, caveat)
        yield figures
        write_record(unfinished / CAPTIONS, {"figures": figures.captions})


def annotate(figure: Figure, title: str, caption: str, caveat: str = "") -> None:
    """Make the figure taller, and write its texts there: a figure is often shown on its own."""
    width, height = figure.get_size_inches()
    texts = [
        (textwrap.wrap(text, int(width * per_inch)), size, weight, colour)
        for text, per_inch, size, weight, colour in (
            (title, 11, 10.5, "bold", style.INK),
            (caveat, 15.5, 8, "normal", _WARNING_RED),
            (caption, 17.5, 7.5, "normal", style.GREY),
        )
        if text
    ]
    heights = [len(lines) * size * 1.3 / 72 + 0.04 for lines, size, _, _ in texts]
    heading = sum(heights) + 1.5 * _MARGIN
    total = height + heading
    figure.set_size_inches(width, total)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, height / total))
    top = total - _MARGIN
    for (lines, size, weight, colour), used in zip(texts, heights, strict=True):
        figure.text(
            _MARGIN / width,
            top / total,
            "\n".join(lines),
            size=size,
            weight=weight,
            color=colour,
            va="top",
            linespacing=1.3,
        )
        top -= used
