rule draw_figures:
    input:
        DATASET,
        PLAN.inputs("draw_figures"),
    output:
        directory(f"{REPORTS}/{{study}}/figures"),
    params:
        job=PLAN.params("draw_figures"),
    log:
        f"{RESULTS}/{{study}}/logs/figures.log",
    resources:
        mem_mb=PLAN.megabytes("draw_figures"),
        runtime=PLAN.minutes("draw_figures"),
    shell:
        PLAN.command("draw_figures")
