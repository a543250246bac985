# Snakemake reads this folder by itself. With it, a killed run picks up where it stopped.
rerun-incomplete: true
nolock: true  # the Snakefile takes a lock that ends with the process
