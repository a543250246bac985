rule draw_figures:
    input:
        rules.aggregate_study.output,
        lambda wildcards: claims_of([wildcards.study]),
    output:
        directory(f"{REPORTS}/{{study}}/figures"),
    params:
        study=study_file,
        code=lambda wildcards: STUDIES[wildcards.study].settings_digest(
            "pedca.pipeline.drawing", paper_module(wildcards, "figures")
        ),
    log:
        f"{RESULTS}/{{study}}/logs/figures.log",
    resources:
        mem_mb=growing(3000),
        runtime=growing(20),
    shell:
        STUDY_JOB + "figures"
