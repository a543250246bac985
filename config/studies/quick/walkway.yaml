extends: ../walkway.yaml
reduced: true
seeds: 4
