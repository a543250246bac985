rule ingest_site:
    """Read a site's plan and elevation once, for all its runs."""
    input:
        study=ancient(PLAN.study_file),
        plan=PLAN.site_files,
    output:
        site=f"{RESULTS}/{{study}}/sites/{{site}}.nc",
    params:
        python=PLAN.python,
        digest=PLAN.digest("ingest_site"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest.{{site}}.log",
    benchmark:
        f"{RESULTS}/{{study}}/benchmarks/ingest.{{site}}.tsv"
    conda:
        "../../environment.yml"
    priority: 2
    resources:
        mem_mb=doubling(3000),
        runtime=doubling(20),
    shell:
        "{params.python:q} -m pedca.pipeline ingest-site"
        " --study={input.study:q} --out={output.site:q} > {log:q}"


rule ingest_fire:
    """Read a fire once, for all its runs."""
    input:
        study=ancient(PLAN.study_file),
        files=PLAN.fire_files,
    output:
        fire=f"{RESULTS}/{{study}}/fires/{{fire}}.nc",
    params:
        python=PLAN.python,
        digest=PLAN.digest("ingest_fire"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest_fire.{{fire}}.log",
    benchmark:
        f"{RESULTS}/{{study}}/benchmarks/ingest_fire.{{fire}}.tsv"
    conda:
        "../../environment.yml"
    priority: 2
    resources:
        mem_mb=doubling(3000),
        runtime=doubling(20),
    shell:
        "{params.python:q} -m pedca.pipeline ingest-fire"
        " --study={input.study:q} --out={output.fire:q} > {log:q}"


rule ingest_survey:
    """Check a survey, and write it in the standard form."""
    input:
        survey=lambda wildcards: PLAN.study_settings(wildcards).survey,
    output:
        survey=f"{RESULTS}/{{study}}/survey.csv",
    params:
        python=PLAN.python,
        digest=PLAN.digest("ingest_survey"),
    log:
        f"{RESULTS}/{{study}}/logs/ingest_survey.log",
    benchmark:
        f"{RESULTS}/{{study}}/benchmarks/ingest_survey.tsv"
    conda:
        "../../environment.yml"
    priority: 2
    localrule: True
    shell:
        "{params.python:q} -m pedca.pipeline ingest-survey"
        " --survey={input.survey:q} --out={output.survey:q} > {log:q}"
