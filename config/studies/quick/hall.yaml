extends: ../hall.yaml
reduced: true
fit: ../../fits/hall_quick.yaml
seeds: 4
