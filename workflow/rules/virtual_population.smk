"""A virtual population: a share per simulation, its founders in chunks, five tests."""

from kinloss.studies.virtual_population import layouts as population_layouts
from kinloss.studies.virtual_population.layouts import BLOCK, BLOCKS_PER_CHUNK

# Chunks are whole blocks, but are named by their founders: the last block may be short.
FOUNDER_RANGES = [
    range(blocks.start * BLOCK, min(blocks.stop * BLOCK, SETTINGS.founders))
    for blocks in SETTINGS.chunk_ranges(
        -(-SETTINGS.founders // BLOCK), BLOCKS_PER_CHUNK
    )
]


checkpoint virtual_population_shares:
    input:
        rates=SIMULATION_RATES,
    output:
        shares=directory(f"{WORK}/virtual_population/shares"),
    log:
        f"{LOGS}/virtual_population/shares.log",
    conda:
        ENVIRONMENT
    params:
        job=job("studies.virtual_population.split:write_shares"),
        simulation=fingerprint("studies.virtual_population.tallies"),
        methods=SETTINGS.methods,
        founders=SETTINGS.founders,
        seed=SETTINGS.seed,
    script:
        JOB


# As in parental_deaths, a share's name says all that its chunks depend on.
rule virtual_population_blocks:
    output:
        chunk=f"{WORK}/virtual_population/chunks/{{share}}/{{start}}-{{stop}}.npz",
    log:
        f"{LOGS}/virtual_population/blocks/{{share}}/{{start}}-{{stop}}.log",
    benchmark:
        f"{LOGS}/virtual_population/blocks/{{share}}/{{start}}-{{stop}}.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(1000),
    params:
        job="studies.virtual_population.tallies:write_chunk",
        share=lambda wildcards, output: Path(output.chunk).parents[2]
        / f"shares/{wildcards.share}.npz",
        seed=SETTINGS.seed,
        founders=lambda wildcards: range(int(wildcards.start), int(wildcards.stop)),
    script:
        JOB


rule virtual_population_tables:
    input:
        rates=SIMULATION_RATES,
        observed=project.PUBLISHED / "us_family_observations.csv",
        shares=rules.virtual_population_shares.output.shares,
        chunks=lambda wildcards: chunk_files(
            "virtual_population",
            [
                share
                for kind in ("lives", "kin")
                for share in plan_of(checkpoints.virtual_population_shares)[
                    kind
                ].values()
            ],
            FOUNDER_RANGES,
        ),
    output:
        tables=[
            f"{RESULTS}/virtual_population/{name}.csv"
            for name in population_layouts.LAYOUTS
        ],
        example=f"{RESULTS}/virtual_population/persons.csv.gz",
    log:
        f"{LOGS}/virtual_population/tables.log",
    benchmark:
        f"{LOGS}/virtual_population/tables.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(1000),
    params:
        job=job("studies.virtual_population.combine:write_results"),
        founders=SETTINGS.founders,
        seed=SETTINGS.seed,
    script:
        JOB


rule virtual_population_figures:
    input:
        tables=rules.virtual_population_tables.output.tables,
        shares=rules.virtual_population_shares.output.shares,
        provenance=[SIMULATION_PROVENANCE],
    output:
        figures=directory(f"{RESULTS}/virtual_population/figures"),
    log:
        f"{LOGS}/virtual_population/figures.log",
    benchmark:
        f"{LOGS}/virtual_population/figures.tsv"
    conda:
        ENVIRONMENT
    resources:
        **allowance(500),
    params:
        job=job("figures.virtual_population:write_figures"),
    script:
        JOB


rule virtual_population_section:
    input:
        rates=SIMULATION_RATES,
        provenance=[SIMULATION_PROVENANCE],
        shares=rules.virtual_population_shares.output.shares,
        tables=rules.virtual_population_tables.output.tables,
        example=rules.virtual_population_tables.output.example,
        figures=rules.virtual_population_figures.output.figures,
    output:
        section=STUDIES.section("virtual_population"),
    log:
        f"{LOGS}/virtual_population/section.log",
    conda:
        ENVIRONMENT
    params:
        job=job("report.sections.virtual_population:write_section"),
        settings=SETTINGS.record("methods", "founders", "seed"),
    script:
        JOB


STUDIES.register(
    "virtual_population",
    outputs=[
        *rules.virtual_population_tables.output,
        *rules.virtual_population_figures.output,
    ],
)


rule virtual_population:
    input:
        STUDIES.target("virtual_population"),
