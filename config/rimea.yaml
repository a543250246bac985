# The RiMEA tests at full size. They stand apart, to keep the default workflow within 15 minutes on two cores.
studies:
  - config/studies/rimea.yaml
results: results/verification
reports: reports/verification
