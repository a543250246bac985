rule aggregate_study:
    input:
        lambda wildcards: [layout(wildcards).batch(name) for name in layout(wildcards).study.batches],
    output:
        f"{RESULTS}/{{study}}/study.nc",
    params:
        study=study_file,
        code=lambda wildcards: STUDIES[wildcards.study].settings_digest("pedca.studies.aggregate", only={"sweep"}),
    log:
        f"{RESULTS}/{{study}}/logs/aggregate.log",
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    shell:
        STUDY_JOB + "aggregate"


def paper_module(wildcards, part):
    return f"pedca.papers.{layout(wildcards).study.settings.paper}.{part}"


rule judge_claims:
    input:
        rules.aggregate_study.output,
        lambda wildcards: STUDIES[wildcards.study].paper_inputs(),
    output:
        f"{RESULTS}/{{study}}/claims.csv",
        directory(f"{RESULTS}/{{study}}/evidence"),
    params:
        study=study_file,
        code=lambda wildcards: STUDIES[wildcards.study].settings_digest(
            "pedca.pipeline.judging",
            paper_module(wildcards, "evidence"),
            paper_module(wildcards, "claims"),
            *STUDIES[wildcards.study].other_models(),
            only={"paper", "tolerance", "tolerances", "reduced", "readings", "synthetic_surveys"},
        ),
    log:
        f"{RESULTS}/{{study}}/logs/judge.log",
    resources:
        mem_mb=growing(3000),
        runtime=growing(60),
    shell:
        STUDY_JOB + "judge"


def claims_of(names):
    return [f"{RESULTS}/{name}/claims.csv" for name in names if name in PLAN.judged]


rule write_scorecard:
    input:
        claims_of(STUDIES),
    output:
        f"{RESULTS}/scorecard.csv",
    params:
        studies=PLAN.judged,
        code=code_digest("pedca.pipeline.scorecard"),
    log:
        f"{RESULTS}/logs/scorecard.log",
    localrule: True  # a second's work is not worth a place in a queue
    shell:
        JOB + "scorecard {input:q}"


rule check_bands:
    input:
        rules.write_scorecard.output,
        PLAN.settings.bands or [],
    output:
        f"{RESULTS}/bands.txt",
    log:
        f"{RESULTS}/logs/bands.log",
    localrule: True
    shell:
        JOB + "check_bands {input:q}"
