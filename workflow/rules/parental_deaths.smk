"""Children who lose a parent: a share per group and method, its draws in chunks, seven tables."""

from kinloss.studies.parental_deaths.layouts import LAYOUTS as PARENTAL_DEATHS_LAYOUTS

# A survey that brings its own prior may have groups that the vital counts lack.
OWN_SURVEY = STUDIES.user_table("parent_prior") and STUDIES.user_table("survey_rates")


checkpoint parental_deaths_shares:
    input:
        tables=VITAL_COUNTS,
        survey=[OWN_SURVEY] if OWN_SURVEY and SETTINGS.groups else [],
    output:
        shares=directory(f"{WORK}/parental_deaths/shares"),
    log:
        f"{LOGS}/parental_deaths/shares.log",
    conda:
        ENVIRONMENT
    params:
        job=job("studies.parental_deaths.split:write_shares"),
        simulation=fingerprint("studies.parental_deaths.simulate"),
        methods=SETTINGS.methods,
        groups=SETTINGS.groups,
        cause_sums=SETTINGS.cause_sums,
        seed=SETTINGS.seed,
    script:
        JOB


# A share's name is a digest of its content, the seed and the code. So the rule needs no input,
# and writing the shares anew reruns only the chunks of those that changed.
rule parental_deaths_draws:
    output:
        chunk=f"{WORK}/parental_deaths/chunks/{{share}}/{{start}}-{{stop}}.npz",
    log:
        f"{LOGS}/parental_deaths/draws/{{share}}/{{start}}-{{stop}}.log",
    benchmark:
        f"{LOGS}/parental_deaths/draws/{{share}}/{{start}}-{{stop}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(500),
    params:
        job="studies.parental_deaths.simulate:write_chunk",
        share=lambda wildcards, output: Path(output.chunk).parents[2]
        / f"shares/{wildcards.share}.npz",
        seed=SETTINGS.seed,
        draws=lambda wildcards: range(int(wildcards.start), int(wildcards.stop)),
    script:
        JOB


rule parental_deaths_tables:
    input:
        shares=rules.parental_deaths_shares.output.shares,
        chunks=lambda wildcards: chunk_files(
            "parental_deaths",
            plan_of(checkpoints.parental_deaths_shares)["simulated"],
            SETTINGS.chunk_ranges(SETTINGS.draws),
        ),
        surveys=SURVEYS,
    output:
        tables=[
            f"{RESULTS}/parental_deaths/{name}.csv" for name in PARENTAL_DEATHS_LAYOUTS
        ],
    log:
        f"{LOGS}/parental_deaths/tables.log",
    benchmark:
        f"{LOGS}/parental_deaths/tables.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(500),
    params:
        job=job("studies.parental_deaths.combine:write_results"),
        draws=SETTINGS.draws,
    script:
        JOB


rule parental_deaths_figures:
    input:
        tables=rules.parental_deaths_tables.output.tables,
        provenance=[VITAL_COUNTS_PROVENANCE],
    output:
        figures=directory(f"{RESULTS}/parental_deaths/figures"),
    log:
        f"{LOGS}/parental_deaths/figures.log",
    benchmark:
        f"{LOGS}/parental_deaths/figures.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(500),
    params:
        job=job("figures.parental_deaths:write_figures"),
    script:
        JOB


rule parental_deaths_section:
    input:
        inputs=VITAL_COUNTS + SURVEYS,
        provenance=[VITAL_COUNTS_PROVENANCE],
        shares=rules.parental_deaths_shares.output.shares,
        tables=rules.parental_deaths_tables.output.tables,
        figures=rules.parental_deaths_figures.output.figures,
    output:
        section=STUDIES.section("parental_deaths"),
    log:
        f"{LOGS}/parental_deaths/section.log",
    conda:
        ENVIRONMENT
    params:
        job=job("report.sections.parental_deaths:write_section"),
        settings=SETTINGS.record("methods", "groups", "cause_sums", "draws", "seed"),
    script:
        JOB


STUDIES.register(
    "parental_deaths",
    outputs=[
        *rules.parental_deaths_tables.output,
        *rules.parental_deaths_figures.output,
    ],
)


rule parental_deaths:
    input:
        STUDIES.target("parental_deaths"),
