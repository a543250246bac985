from pedca.studies.fits import fit_digest, read_calibration


rule train_network:
    input:
        rules.ingest_survey.output,
    output:
        f"{RESULTS}/{{study}}/network.nc",
    params:
        code=code_digest("pedca.survey.accuracy", "pedca.store.networks"),
        mirror=lambda wildcards: "--mirror" * layout(wildcards).study.settings.mirror,
    log:
        f"{RESULTS}/{{study}}/logs/train.log",
    priority: 2
    resources:
        mem_mb=growing(2000),
        runtime=growing(20),
    shell:
        JOB + "train {input:q} {params.mirror}"


rule fit_unknowns:
    output:
        f"{RESULTS}/fits/{{fit}}.json",
    params:
        fit=lambda wildcards: str(PLAN.fits[wildcards.fit]),
        settings=lambda wildcards: fit_digest(PLAN.fits[wildcards.fit]),
    log:
        f"{RESULTS}/logs/fit.{{fit}}.log",
    priority: 2
    resources:
        mem_mb=growing(1000),
        runtime=growing(30),
    shell:
        JOB + "fit {params.fit:q}"


rule calibrate:
    input:
        PLAN.settings.calibration,
        lambda wildcards: or_exit(read_calibration, Path(PLAN.settings.calibration)).measured,
    output:
        f"{RESULTS}/calibration.json",
    params:
        code=code_digest("pedca.validation.experiments.calibration", "pedca.models.crowd.model"),
    log:
        f"{RESULTS}/logs/calibrate.log",
    resources:
        mem_mb=growing(1000),
        runtime=growing(120),
    shell:
        JOB + "calibrate {input:q}"
