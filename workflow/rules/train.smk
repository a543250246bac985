rule train_network:
    input:
        rules.ingest_survey.output,
    output:
        f"{RESULTS}/{{study}}/network.nc",
    params:
        code=code_digest("pedca.survey.accuracy", "pedca.store.networks"),
    log:
        f"{RESULTS}/{{study}}/logs/train.log",
    shell:
        JOB + "train {input:q}"
