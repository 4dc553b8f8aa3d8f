"""`kinloss run`: the pipeline, in the current folder."""

import argparse
import re
from collections.abc import Iterator
from pathlib import Path

import yaml

from kinloss import project
from kinloss.errors import KinlossError
from kinloss.pipeline.imports import import_for_good
from kinloss.pipeline.settings import TEXT_SETTINGS

_FORM = "Write one setting to a line, as in `draws: 2000`, and indent with spaces."


def main(arguments: list[str]) -> None:
    checked = for_snakemake(arguments)
    import_for_good("snakemake.cli").main(checked)


def for_snakemake(arguments: list[str]) -> list[str]:
    """Gather and check the settings.

    Snakemake keeps only the last of a repeated flag, takes labels for numbers, and meets a slip
    with a traceback.
    """
    parser = argparse.ArgumentParser("kinloss run", add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    given, others = parser.parse_known_args(arguments)
    given.config = list(map(_checked_entry, given.config))
    for name in given.configfile:
        _check_file(Path(name))
    flags = [[f"--{flag}", *values] for flag, values in vars(given).items() if values]
    flags.append(["--snakefile", str(project.ROOT / "Snakefile")])
    return [word for flag in flags for word in flag] + others


def _checked_entry(entry: str) -> str:
    if not re.match(r"[A-Za-z_][\w-]*\w=", entry):
        raise KinlossError(
            f"--config {entry}",
            "this is not KEY=VALUE",
            "Put targets before --config, and quote a value that holds spaces.",
        )
    key, _, value = entry.partition("=")
    # Untagged, the folder 2026_01 would become 202601.
    return f"{key}=!!str {value}" if key in TEXT_SETTINGS and _passes_for_number(value) else entry


def _passes_for_number(value: str) -> bool:
    try:
        float(value)
    except ValueError:
        return False
    return True


def _check_file(path: Path) -> None:
    if not path.is_file():
        raise KinlossError(
            path, "there is no such file", "Check the path, and put targets before --configfile."
        )
    try:
        settings = yaml.compose(path.read_text(encoding="utf-8"), yaml.SafeLoader)
    except UnicodeDecodeError:
        raise KinlossError(path, "the text is not UTF-8", "Save it as UTF-8.") from None
    except yaml.YAMLError as fault:
        mark = getattr(fault, "problem_mark", None)
        place = f"{path}, line {mark.line + 1}" if mark else path
        raise KinlossError(place, "this is not YAML", _FORM) from None
    if not isinstance(settings, yaml.MappingNode):
        raise KinlossError(path, "the file holds no settings", _FORM)
    seen = []
    for key, value in settings.value:
        if key.value in seen:
            place = f"{path}, line {key.start_mark.line + 1}"
            raise KinlossError(place, f"'{key.value}' is set a second time", "Keep one of the two.")
        seen.append(key.value)
        for word in _altered_by_yaml(value) if key.value in TEXT_SETTINGS else ():
            raise KinlossError(
                f"{path}, line {word.start_mark.line + 1}",
                f"YAML takes {word.value} for {yaml.safe_load(word.value)}",
                f"Put it in quotes: '{word.value}'.",
            )


def _altered_by_yaml(node: yaml.Node) -> Iterator[yaml.Node]:
    """The county 013 would be read as octal, and Norway's NO as false."""
    if isinstance(node, yaml.CollectionNode):
        for item in node.value:
            for part in item if isinstance(item, tuple) else [item]:
                yield from _altered_by_yaml(part)
    elif (
        node.tag.endswith(("int", "float", "bool"))
        and str(yaml.safe_load(node.value)) != node.value
    ):
        yield node
