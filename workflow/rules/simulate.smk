rule search_design:
    """Search for the design that answers a study's question in one case."""
    input:
        study=ancient(PLAN.study_file),
        sites=PLAN.batch_inputs("sites"),
        fires=PLAN.batch_inputs("fires"),
        networks=PLAN.batch_inputs("networks"),
        fits=PLAN.batch_inputs("fits"),
        people=PLAN.batch_inputs("people"),
    output:
        search=f"{RESULTS}/{{study}}/runs/{{batch}}.nc",
    wildcard_constraints:
        batch=r".+\.search",
    params:
        python=PLAN.python,
        digest=PLAN.digest("search_design"),
    log:
        f"{RESULTS}/{{study}}/logs/simulate.{{batch}}.log",
    benchmark:
        f"{RESULTS}/{{study}}/benchmarks/simulate.{{batch}}.tsv"
    conda:
        "../../environment.yml"
    priority: 1
    threads: PLAN.threads
    resources:
        mem_mb=search_memory,
        runtime=doubling(30 + 10 * PLAN.settings.job_size),
    shell:
        "{params.python:q} -m pedca.pipeline search-design"
        " --study={input.study:q} --processes={threads} --out={output.search:q} > {log:q}"


rule simulate_batch:
    """Run some cases with some seeds. The batch's name says which."""
    input:
        study=ancient(PLAN.study_file),
        sites=PLAN.batch_inputs("sites"),
        fires=PLAN.batch_inputs("fires"),
        networks=PLAN.batch_inputs("networks"),
        fits=PLAN.batch_inputs("fits"),
        people=PLAN.batch_inputs("people"),
        searches=PLAN.batch_inputs("searches"),
    output:
        batch=f"{RESULTS}/{{study}}/runs/{{batch}}.nc",
    wildcard_constraints:
        batch=r".+\.(seeds\d+-\d+|within)",
    params:
        python=PLAN.python,
        digest=PLAN.digest("simulate_batch"),
    log:
        f"{RESULTS}/{{study}}/logs/simulate.{{batch}}.log",
    benchmark:
        f"{RESULTS}/{{study}}/benchmarks/simulate.{{batch}}.tsv"
    conda:
        "../../environment.yml"
    priority: 1  # A long batch that began late would leave the other cores idle. What batches wait for has 2.
    threads: PLAN.threads
    resources:
        mem_mb=simulation_memory,
        runtime=doubling(30 + 10 * PLAN.settings.job_size),
    shell:
        "{params.python:q} -m pedca.pipeline simulate-batch"
        " --study={input.study:q} --threads={threads} --out={output.batch:q} > {log:q}"
