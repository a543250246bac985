# Far too short to fit anything. This search uses no linear algebra, so its result is the same on every processor.
extends: ../hall.yaml
method: differential_evolution
generations: 2
