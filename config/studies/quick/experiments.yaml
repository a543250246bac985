extends: ../experiments.yaml
reduced: true
seeds: 2
