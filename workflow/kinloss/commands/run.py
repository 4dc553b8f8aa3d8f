"""`kinloss run`: the pipeline, in the current folder."""

import os
import sys

from kinloss import project


def main(arguments: list[str]) -> None:
    # -P keeps the user's own scripts in this folder from passing as modules.
    snakemake = [sys.executable, "-P", "-m", "snakemake"]
    os.execv(
        sys.executable, [*snakemake, "--snakefile", str(project.ROOT / "Snakefile"), *arguments]
    )
