"""The report, from the sections of the studies that the data can feed."""

with plain_messages():
    STUDIES.check()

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


# A study's target asks for this file when the data or the settings rule it out. The job says why.
rule ruled_out:
    output:
        f"{WORK}/{{study}}/ruled_out",
    log:
        f"{LOGS}/{{study}}/ruled_out.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        job="pipeline.studies:refuse",
        obstacle=lambda wildcards: STUDIES.obstacle(wildcards.study),
    script:
        JOB
