"""The catalogue of downloads, config/sources.yaml."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import yaml

from kinloss import project
from kinloss.errors import KinlossError
from kinloss.files import sha256


@dataclass(frozen=True)
class Download:
    source: str
    file: str
    url: str
    sha256: str
    citation: str
    licence: str

    def check(self, copy: Path) -> None:
        if sha256(copy) != self.sha256:
            raise KinlossError(
                copy,
                f"wrong content: its SHA-256 is not {self.sha256}",
                f"Delete it and run again, or replace it with the file at {self.url}",
            )


@cache
def catalogue() -> dict[str, dict[str, Download]]:
    """The downloads by source and file name."""
    text = (project.ROOT / "config" / "sources.yaml").read_text(encoding="utf-8")
    sources = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return {
        name: {
            file: Download(
                name, file, **{"citation": source["citation"], "licence": source["licence"], **own}
            )
            for file, own in source["files"].items()
        }
        for name, source in sources.items()
    }


def verified(paths: Iterable[Path]) -> dict[str, Path]:
    """Downloads by file name. They are checked at each reading: users may put them in by hand."""
    paths = list(paths)
    for path in paths:
        catalogue()[path.parent.name][path.name].check(path)
    return {path.name: path for path in paths}


def citations(paths: Iterable[Path]) -> list[str]:
    downloads = (catalogue()[path.parent.name][path.name] for path in paths)
    return list(dict.fromkeys(f"{d.citation}. Licence: {d.licence}." for d in downloads))
