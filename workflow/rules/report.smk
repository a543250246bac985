rule make_replays:
    input:
        DATASET,
        PLAN.inputs("make_replays"),
    output:
        directory(f"{REPORTS}/{{study}}/replays"),
    params:
        job=PLAN.params("make_replays"),
    log:
        f"{RESULTS}/{{study}}/logs/replays.log",
    resources:
        mem_mb=PLAN.megabytes("make_replays"),
        runtime=PLAN.minutes("make_replays"),
    shell:
        PLAN.command("make_replays")


rule write_page:
    input:
        rules.draw_figures.output,
        rules.make_replays.output,
        PLAN.inputs("write_page"),
    output:
        f"{REPORTS}/{{study}}/index.html",
    params:
        job=PLAN.params("write_page"),
    log:
        f"{RESULTS}/{{study}}/logs/page.log",
    localrule: True
    shell:
        PLAN.command("write_page")


rule write_index:
    input:
        rules.write_scorecard.output,
        expand(rules.draw_figures.output, study=PLAN.studies),
        expand(rules.write_page.output, study=PLAN.studies),
        PLAN.inputs("write_index"),
    output:
        f"{REPORTS}/index.html",
    params:
        job=PLAN.params("write_index"),
    log:
        f"{RESULTS}/logs/index.log",
    localrule: True
    shell:
        PLAN.command("write_index")
