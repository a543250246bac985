# `snakemake --profile profiles/slurm` sends the jobs to Slurm. It needs the extra `slurm`, and a shared file system.
executor: slurm
jobs: 100
latency-wait: 30
slurm-status-command: squeue  # `sacct` needs an accounting database, and without one the executor waits for ever
config:
  - job_size=20  # fewer and longer jobs than on a laptop, since each waits in the queue
# default-resources: {slurm_partition: short, slurm_account: mine}
