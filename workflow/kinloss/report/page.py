"""report.html: one file, with its figures inside, that opens from disk."""

import base64
import re
from pathlib import Path

import jinja2
from markupsafe import Markup, escape

from kinloss import __version__
from kinloss.files import read_record, write_text


def write_page(sections: list[Path], template: Path, page: Path) -> None:
    def embedded(file: str) -> str:
        return (
            "data:image/png;base64," + base64.b64encode((page.parent / file).read_bytes()).decode()
        )

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["prose"] = _prose
    html = environment.from_string(template.read_text(encoding="utf-8")).render(
        sections=[read_record(path) for path in sections], embedded=embedded, version=__version__
    )
    write_text(page, html)


def _prose(text: str) -> Markup:
    """The texts also serve the terminal, where backticks mark a name."""
    return Markup(re.sub("`([^`]+)`", r"<code>\1</code>", str(escape(text))))
