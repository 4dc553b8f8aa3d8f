"""Which studies a run can build, and from which of a user's files."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from kinloss.errors import KinlossError, plain_messages, warn
from kinloss.labels import listing
from kinloss.pipeline.settings import Settings
from kinloss.tables.layout import find_table


@dataclass(frozen=True)
class _Study:
    outputs: list[str]
    needs: Sequence[str]
    lacks: list[str]


class Studies:
    """The register that each study's rule file signs."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._studies: dict[str, _Study] = {}

    def user_table(self, name: str) -> Path | None:
        """The file of that input table in the user's folder, if there is one."""
        with plain_messages():
            return find_table(self._settings.folder, name) if self._settings.folder else None

    def section(self, study: str) -> str:
        return f"{self._settings.results}/work/{study}/section.json"

    def register(self, study: str, needs: Sequence[str], outputs: Iterable[str]) -> None:
        """`needs` are the tables without which a user's folder cannot feed the study."""
        lacks = [name for name in needs if self._settings.folder and not self.user_table(name)]
        self._studies[study] = _Study([*outputs, self.section(study)], needs, lacks)

    def available(self) -> list[str]:
        return [name for name, study in self._studies.items() if not study.lacks]

    def targets(self, *studies: str) -> list[str]:
        """What building the studies means. Asking for one that cannot run leads to its error."""
        return [
            file
            for name in studies or self.available()
            for file in (
                [f"{self._settings.results}/work/{name}/lacks_tables"]
                if self._studies[name].lacks
                else self._studies[name].outputs
            )
        ]

    def lacking(self, study: str) -> list[str]:
        return self._studies[study].lacks

    def check_folder(self) -> None:
        """Refuse a folder that feeds no study, and mention a study that it feeds only in part."""
        begun = {n: s for n, s in self._studies.items() if 0 < len(s.lacks) < len(s.needs)}
        if not self.available():
            name, study = next(iter((begun or self._studies).items()))
            refuse_lacking(str(self._settings.folder), name, study.lacks)
        for name, study in begun.items():
            warn(f"{self._settings.folder} has no {_files(study.lacks)}, so {name} is left out.")


def refuse_lacking(folder: str, study: str, lacks: list[str]) -> None:
    raise KinlossError(
        folder,
        f"the folder has no {_files(lacks)}, which {study} needs",
        "Add what is missing; docs/tables.md lists the tables of each study.",
    )


def _files(tables: list[str]) -> str:
    return listing([f"{name}.csv" for name in tables], "or")
