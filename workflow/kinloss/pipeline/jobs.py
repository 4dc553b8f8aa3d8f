"""Running one rule's job."""

import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

from kinloss.errors import plain_messages


def run_job(snakemake: Any) -> None:
    """Call the function that `params.job` names.

    Its keyword arguments are the rule's other params and its named inputs and outputs, as paths
    or lists of paths. Inputs without a name only order the jobs.
    """
    arguments = {
        name: Path(files) if isinstance(files, str) else [Path(file) for file in files]
        for name, files in (*snakemake.input.items(), *snakemake.output.items())
    }
    parameters = dict(snakemake.params.items())
    module, function = parameters.pop("job").partition("@")[0].split(":")
    with Path(snakemake.log[0]).open("w", encoding="utf-8") as log:
        try:
            # The main process prints a user's fault from the log, as the last thing it says.
            with plain_messages(errors=log):
                getattr(import_module(f"kinloss.{module}"), function)(**arguments, **parameters)
        except Exception:
            traceback.print_exc(file=log)
            raise
