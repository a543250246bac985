extends: ../terrain.yaml
reduced: true
seeds: 5
