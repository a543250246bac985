rule train_network:
    input:
        rules.ingest_survey.output,
        PLAN.inputs("train_network"),
    output:
        f"{RESULTS}/{{study}}/network.nc",
    params:
        job=PLAN.params("train_network"),
    log:
        f"{RESULTS}/{{study}}/logs/train.log",
    priority: 2
    resources:
        mem_mb=PLAN.megabytes("train_network"),
        runtime=PLAN.minutes("train_network"),
    shell:
        PLAN.command("train_network")


rule fit_unknowns:
    input:
        PLAN.inputs("fit_unknowns"),
    output:
        f"{RESULTS}/fits/{{fit}}.json",
    params:
        job=PLAN.params("fit_unknowns"),
    log:
        f"{RESULTS}/logs/fit.{{fit}}.log",
    priority: 2
    resources:
        mem_mb=PLAN.megabytes("fit_unknowns"),
        runtime=PLAN.minutes("fit_unknowns"),
    shell:
        PLAN.command("fit_unknowns")


rule calibrate:
    input:
        PLAN.inputs("calibrate"),
    output:
        f"{RESULTS}/calibration.json",
    params:
        job=PLAN.params("calibrate"),
    log:
        f"{RESULTS}/logs/calibrate.log",
    resources:
        mem_mb=PLAN.megabytes("calibrate"),
        runtime=PLAN.minutes("calibrate"),
    shell:
        PLAN.command("calibrate")
