rule aggregate_study:
    input:
        PLAN.inputs("aggregate_study"),
    output:
        DATASET,
    params:
        job=PLAN.params("aggregate_study"),
    log:
        f"{RESULTS}/{{study}}/logs/aggregate.log",
    priority: 1
    resources:
        mem_mb=PLAN.megabytes("aggregate_study"),
        runtime=PLAN.minutes("aggregate_study"),
    shell:
        PLAN.command("aggregate_study")


use rule aggregate_study as answer_question with:
    output:
        DATASET,
        f"{RESULTS}/{{study}}/answer.json",
    wildcard_constraints:
        study="|".join(map(re.escape, PLAN.questions)) or "(?!)",


ruleorder: answer_question > aggregate_study


rule judge_claims:
    input:
        DATASET,
        PLAN.inputs("judge_claims"),
    output:
        f"{RESULTS}/{{study}}/claims.csv",
        directory(f"{RESULTS}/{{study}}/evidence"),
    params:
        job=PLAN.params("judge_claims"),
    log:
        f"{RESULTS}/{{study}}/logs/judge.log",
    priority: 1  # some take minutes, and the short jobs can fill the cores at the end
    resources:
        mem_mb=PLAN.megabytes("judge_claims"),
        runtime=PLAN.minutes("judge_claims"),
    shell:
        PLAN.command("judge_claims")


rule write_scorecard:
    input:
        PLAN.inputs("write_scorecard"),
    output:
        f"{RESULTS}/scorecard.csv",
    params:
        job=PLAN.params("write_scorecard"),
    log:
        f"{RESULTS}/logs/scorecard.log",
    localrule: True
    shell:
        PLAN.command("write_scorecard")


rule check_bands:
    input:
        rules.write_scorecard.output,
        PLAN.inputs("check_bands"),
    output:
        f"{RESULTS}/bands.txt",
    params:
        job=PLAN.params("check_bands"),
    log:
        f"{RESULTS}/logs/bands.log",
    localrule: True
    shell:
        PLAN.command("check_bands")
