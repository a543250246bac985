from pedca.report.pages import templates_digest

PAGE_CODE = code_digest("pedca.report.pages") + templates_digest()


rule make_replays:
    input:
        rules.aggregate_study.output,
    output:
        directory(f"{REPORTS}/{{study}}/replays"),
    params:
        study=study_file,
        code=code_digest("pedca.report.study_replays") + templates_digest("replay*"),
    log:
        f"{RESULTS}/{{study}}/logs/replays.log",
    resources:
        mem_mb=simulation_megabytes,
        runtime=growing(60),
    shell:
        STUDY_JOB + "replays"


rule write_page:
    input:
        rules.draw_figures.output,
        rules.make_replays.output,
        lambda wildcards: claims_of([wildcards.study]),
    output:
        f"{REPORTS}/{{study}}/index.html",
    params:
        code=PAGE_CODE,
    log:
        f"{RESULTS}/{{study}}/logs/page.log",
    localrule: True
    shell:
        JOB + "page {input:q}"


rule write_index:
    input:
        rules.write_scorecard.output,
        expand(rules.draw_figures.output, study=list(STUDIES)),
        expand(rules.write_page.output, study=list(STUDIES)),
        claims_of(STUDIES),
    output:
        f"{REPORTS}/index.html",
    params:
        code=PAGE_CODE,
    log:
        f"{RESULTS}/logs/index.log",
    localrule: True
    shell:
        JOB + "index {input:q}"
