extends: ../fire.yaml
reduced: true
assess: null
sensitivity: null
seeds: 3
