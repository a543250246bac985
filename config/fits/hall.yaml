# The paper gives none of these. They are fitted to the hall without belts; all else is then a prediction.
scenario: ../scenarios/hall.yaml
targets: {density: 1, speed: 1, casualties: 1}
unknowns:
  baseline: [-0.5, 2]
  repulsion: [0, 2]
  range: [0.05, 1]
  friction: [0, 10]
  following: [0, 0.2]
  radius: [0.17, 0.3]
method: cma
seeds: [1000]
generations: 24
