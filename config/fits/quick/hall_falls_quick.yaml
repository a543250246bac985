extends: ../hall_falls.yaml
method: differential_evolution
generations: 2
seeds: [1000]
