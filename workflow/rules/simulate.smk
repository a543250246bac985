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
    priority: 1  # a long batch that began late would leave the other cores idle; what batches wait for has 2
    threads: lambda wildcards: layout(wildcards).study.settings.threads
    resources:
        mem_mb=simulation_megabytes,
        runtime=growing(30 + 10 * PLAN.settings.job_size),
    shell:
        STUDY_JOB + "--threads={threads} simulate"
