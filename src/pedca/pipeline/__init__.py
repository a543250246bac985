"""What the Snakemake workflow calls: its config, the inputs of each job, and the jobs."""

REFUSED = "The job refused its input:\n"  # in its log
