extends: ../rimea.yaml
reduced: true
seeds: 3
