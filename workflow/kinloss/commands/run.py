"""`kinloss run`: the pipeline, in the current folder."""

import argparse
import re
from pathlib import Path

import yaml

from kinloss import project
from kinloss.errors import KinlossError
from kinloss.pipeline.imports import import_for_good

_FORM = "Write one setting to a line, as in `draws: 2000`, and indent with spaces."


def main(arguments: list[str]) -> None:
    checked = for_snakemake(arguments)
    import_for_good("snakemake.cli").main(checked)


def for_snakemake(arguments: list[str]) -> list[str]:
    """Gather and check the settings.

    Of a repeated flag Snakemake keeps only the last, and it meets a slip with a traceback.
    """
    parser = argparse.ArgumentParser("kinloss run", add_help=False, allow_abbrev=False)
    parser.add_argument("--config", "-C", nargs="*", action="extend", default=[])
    parser.add_argument("--configfile", "--configfiles", nargs="+", action="extend", default=[])
    given, others = parser.parse_known_args(arguments)
    for entry in given.config:
        if not re.match(r"[A-Za-z_][\w-]*\w=", entry):
            raise KinlossError(
                f"--config {entry}",
                "this is not KEY=VALUE",
                "Put targets before --config, and quote a value that holds spaces.",
            )
    for name in given.configfile:
        _check_file(Path(name))
    flags = [[f"--{flag}", *values] for flag, values in vars(given).items() if values]
    flags.append(["--snakefile", str(project.ROOT / "Snakefile")])
    return [word for flag in flags for word in flag] + others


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
    for key, _ in settings.value:
        if key.value in seen:
            place = f"{path}, line {key.start_mark.line + 1}"
            raise KinlossError(place, f"'{key.value}' is set a second time", "Keep one of the two.")
        seen.append(key.value)
