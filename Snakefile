"""kinloss: sources -> input tables -> studies -> result tables -> figures -> report."""

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# In a checkout the package need not be installed.
sys.path.insert(0, str(Path(workflow.basedir) / "workflow"))


include: "workflow/rules/common.smk"
# Sources to input tables
include: "workflow/rules/download.smk"
include: "workflow/rules/vital_counts.smk"
include: "workflow/rules/parent_survey.smk"
include: "workflow/rules/world_rates.smk"
include: "workflow/rules/simulation_rates.smk"
# Input tables to each study's tables, figures and text
include: "workflow/rules/parental_deaths.smk"
include: "workflow/rules/years_without_parents.smk"
include: "workflow/rules/child_loss.smk"
include: "workflow/rules/age_at_loss.smk"
include: "workflow/rules/world_kin.smk"
include: "workflow/rules/virtual_population.smk"
# The agencies' files to input tables, for the studies that they can feed
include: "workflow/rules/official.smk"
# Results to pages
include: "workflow/rules/report.smk"
include: "workflow/rules/explorer.smk"


rule all:
    default_target: True
    input:
        STUDIES.outputs(STUDIES.available()),
        REPORT,
        EXPLORER,


rule report:
    input:
        REPORT,
        EXPLORER,


rule download:
    input:
        *NEEDED_DOWNLOADS,


RUN.settle_rules()
