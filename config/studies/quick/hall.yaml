extends: ../hall.yaml
reduced: true
seeds: 4
reading_seeds: 4
