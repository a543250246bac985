"""The Snakemake workflow calls this package for its config, the inputs of each job, and the jobs themselves."""

REFUSED = "The job refused its input:\n"  # This line comes before the problems in a job's log.
