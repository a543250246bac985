rule ingest_site:
    input:
        lambda wildcards: STUDIES[wildcards.study].site_inputs(wildcards.site),
    output:
        f"{RESULTS}/{{study}}/sites/{{site}}.nc",
    params:
        study=study_file,
        code=code_digest("pedca.scenario.plans", "pedca.store.sites"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest.{{site}}.log",
    priority: 2
    resources:
        mem_mb=growing(3000),
        runtime=growing(10),
    shell:
        STUDY_JOB + "ingest_site"


rule ingest_survey:
    input:
        lambda wildcards: layout(wildcards).study.settings.survey,
    output:
        f"{RESULTS}/{{study}}/survey.csv",
    params:
        code=code_digest("pedca.survey.table"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest_survey.log",
    priority: 2
    localrule: True
    shell:
        JOB + "ingest_survey {input:q}"
