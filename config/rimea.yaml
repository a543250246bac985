# The RiMEA tests at full size. They stand apart, to keep the default workflow short.
studies:
  - config/studies/rimea.yaml
results: results/verification
reports: reports/verification
