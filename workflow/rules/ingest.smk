rule ingest_site:
    input:
        PLAN.inputs("ingest_site"),
    output:
        f"{RESULTS}/{{study}}/sites/{{site}}.nc",
    params:
        job=PLAN.params("ingest_site"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest.{{site}}.log",
    priority: 2
    resources:
        mem_mb=PLAN.megabytes("ingest_site"),
        runtime=PLAN.minutes("ingest_site"),
    shell:
        PLAN.command("ingest_site")


rule ingest_survey:
    input:
        PLAN.inputs("ingest_survey"),
    output:
        f"{RESULTS}/{{study}}/survey.csv",
    params:
        job=PLAN.params("ingest_survey"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest_survey.log",
    priority: 2
    localrule: True
    shell:
        PLAN.command("ingest_survey")
