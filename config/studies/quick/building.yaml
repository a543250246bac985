extends: ../building.yaml
reduced: true
seeds: 5
