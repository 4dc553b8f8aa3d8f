"""`kinloss run`: the pipeline, in the current folder."""

import os
import sys

from kinloss import project


def main(arguments: list[str]) -> None:
    snakefile = str(project.ROOT / "Snakefile")
    os.execv(
        sys.executable, [sys.executable, "-m", "snakemake", "--snakefile", snakefile, *arguments]
    )
