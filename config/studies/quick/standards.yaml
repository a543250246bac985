extends: ../standards.yaml
reduced: true
seeds: 3
