"""The script of every rule; `params.job` says what it does."""

from kinloss.pipeline.jobs import run_job

run_job(globals()["snakemake"])
