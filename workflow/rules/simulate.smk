rule simulate_batch:
    input:
        PLAN.inputs("simulate_batch"),
    output:
        f"{RESULTS}/{{study}}/runs/{{batch}}.nc",
    params:
        job=PLAN.params("simulate_batch"),
    log:
        f"{RESULTS}/{{study}}/logs/simulate.{{batch}}.log",
    priority: 1  # a long batch that began late would leave the other cores idle; what batches wait for has 2
    threads: PLAN.threads
    resources:
        mem_mb=PLAN.megabytes("simulate_batch"),
        runtime=PLAN.minutes("simulate_batch"),
    shell:
        PLAN.command("simulate_batch")
