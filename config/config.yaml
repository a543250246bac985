# What `snakemake` runs. With `--configfile mine.yaml`, it runs that file's studies instead.
studies:
  - config/studies/stadium.yaml
  - config/studies/terrain.yaml
  - config/studies/hall.yaml
  - config/studies/belts.yaml
  - config/studies/underpass.yaml
  - config/studies/doors.yaml
  - config/studies/walkway.yaml
  - config/studies/experiments.yaml
  - config/studies/building.yaml
  - config/studies/station.yaml
  - config/studies/festival.yaml
  - config/studies/fire.yaml
results: results
reports: reports
job_size: 4  # so many studies fill the cores even in large jobs, and each job takes seconds to start
