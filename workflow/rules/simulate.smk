rule simulate_batch:
    input:
        lambda wildcards: STUDIES[wildcards.study].batch_inputs(wildcards.batch),
    output:
        f"{RESULTS}/{{study}}/runs/{{batch}}.nc",
    params:
        study=study_file,
        runs=lambda wildcards: STUDIES[wildcards.study].batch_digest(wildcards.batch),
    log:
        f"{RESULTS}/{{study}}/logs/simulate.{{batch}}.log",
    shell:
        STUDY_JOB + "simulate"
