# The tests of RiMEA, ISO, NIST and IMO at full size. They stand apart, to keep the default workflow short.
studies:
  - config/studies/rimea.yaml
  - config/studies/standards.yaml
results: results/verification
reports: reports/verification
