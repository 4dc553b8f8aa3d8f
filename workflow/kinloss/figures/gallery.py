"""A folder of figures, each as PNG and PDF, with its title, its caption and any caveat."""

import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from kinloss.figures import style
from kinloss.figures.fonts import light_font
from kinloss.figures.palette import (
    GREY,
    INK,
)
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
        finish(figure, title, caption, self._caveat)
        figure.savefig(self._folder / f"{name}.png", pil_kwargs={"compress_level": 3})
        figure.savefig(self._folder / f"{name}.pdf", metadata={"CreationDate": None})
        self.captions.append({"name": name, "title": title, "caption": caption, "lead": lead})


@contextmanager
def gallery(folder: Path, caveat: str) -> Iterator[Gallery]:
    """Draw within this block: it sets the style, and the folder appears whole or not at all."""
    with atomic(folder) as unfinished, style.applied(), light_font():
        unfinished.mkdir()
        figures = Gallery(unfinished, caveat)
        yield figures
        write_record(unfinished / CAPTIONS, {"figures": figures.captions})


def finish(figure: Figure, title: str, caption: str, caveat: str = "") -> None:
    """Lay the figure out for good, with its texts above it: it is often shown on its own."""
    width, height = figure.get_size_inches()
    texts = [
        (textwrap.wrap(text, int(width * per_inch)), size, weight, colour)
        for text, per_inch, size, weight, colour in (
            (title, 11, 10.5, "bold", INK),
            (caveat, 15.5, 8, "normal", _WARNING_RED),
            (caption, 17.5, 7.5, "normal", GREY),
        )
        if text
    ]
    heights = [len(lines) * size * 1.3 / 72 + 0.04 for lines, size, _, _ in texts]
    heading = sum(heights) + 1.5 * _MARGIN
    total = height + heading
    figure.set_size_inches(width, total)
    ConstrainedLayoutEngine(rect=(0, 0, 1, height / total)).execute(figure)
    figure.set_layout_engine(None)  # with any engine, even "none", each saving draws twice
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
