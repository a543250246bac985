# The studies at a small size: a check on the code, and no verdict on the papers.
studies:
  - config/studies/quick/stadium.yaml
  - config/studies/quick/terrain.yaml
  - config/studies/quick/hall.yaml
  - config/studies/quick/underpass.yaml
  - config/studies/quick/doors.yaml
  - config/studies/quick/walkway.yaml
  - config/studies/quick/experiments.yaml
  - config/studies/quick/rimea.yaml
  - config/studies/quick/festival.yaml
  - config/studies/quick/fire.yaml
results: results/quick
reports: reports/quick
bands: config/quick_bands.csv  # each figure as recorded, with 10% or its interval to spare
