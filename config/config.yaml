# What `snakemake` runs. With `--configfile mine.yaml`, it runs that file's studies instead.
studies:
  - config/studies/stadium.yaml
  - config/studies/terrain.yaml
results: results
reports: reports
