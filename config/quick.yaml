# Every study at a small size: a check on the code, and no verdict on the papers.
studies:
  - config/studies/quick/stadium.yaml
  - config/studies/quick/terrain.yaml
results: results/quick
reports: reports/quick
