extends: ../station.yaml
reduced: true
seeds: 2
