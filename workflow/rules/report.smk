"""The report, from the sections of the studies that the data can feed."""

with plain_messages():
    STUDIES.check_folder()

REPORT = f"{RESULTS}/report.html"


rule report_page:
    input:
        sections=[STUDIES.section(study) for study in STUDIES.available()],
        template=project.PACKAGE / "report" / "report.html.jinja",
    output:
        page=REPORT,
    log:
        f"{LOGS}/report.log",
    conda:
        ENVIRONMENT
    params:
        job=job("report.page:write_page"),
    script:
        JOB


# A study's target asks for this file when the user's folder cannot feed it. The job says why.
rule lacks_tables:
    output:
        f"{WORK}/{{study}}/lacks_tables",
    log:
        f"{LOGS}/{{study}}/lacks_tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job="pipeline.studies:refuse_lacking",
        folder=str(SETTINGS.folder),
        study="{study}",
        lacks=lambda wildcards: STUDIES.lacking(wildcards.study),
    script:
        JOB
