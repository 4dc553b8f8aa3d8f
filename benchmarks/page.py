"""The figures in docs/speed.md. Each stands between two markers that bear its name."""

import os
import platform
import re
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path

from kinloss import project
from kinloss.errors import KinlossError
from kinloss.files import write_text

PAGE = project.ROOT / "docs" / "speed.md"


def machine() -> str:
    described = Path("/proc/cpuinfo")
    model = described.exists() and re.search(r"model name\s*: (.*)", described.read_text("utf-8"))
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.processor()} "
        f"({platform.system()}, {platform.machine()}) with {memory:.0f} GB, "
        f"Python {platform.python_version()} and numpy {version('numpy')}."
    )


def require_same(machine: str, page: Path = PAGE) -> None:
    """The page names one machine, so some of its figures may be renewed only on that one."""
    text = page.read_text(encoding="utf-8")
    if text[_place(text, "machine", page)].strip() != machine:
        raise KinlossError(
            page, "its other figures are from another machine", "Name no PART, to renew them all."
        )


def write(figures: Mapping[str, str], page: Path = PAGE) -> None:
    text = page.read_text(encoding="utf-8")
    for name, content in figures.items():
        place = _place(text, name, page)
        text = f"{text[: place.start]}\n\n{content}\n\n{text[place.stop :]}"
    write_text(page, text)


def _place(text: str, name: str, page: Path) -> slice:
    begin, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    found = re.search(f"{begin}(.*?){end}", text, re.DOTALL)
    if not found:
        raise KinlossError(page, f"it lacks the markers {begin} and {end}", "Put them back.")
    return slice(*found.span(1))
