# The paper gives none of these. They are fitted to the hall without belts; all else is then a prediction.
scenario: ../scenarios/hall.yaml
targets: [density, speed, casualties]
unknowns:
  baseline: [-0.5, 2]
  repulsion: [0, 2]
  range: [0.05, 1]
  friction: [0, 10]
  following: [0, 0.2]
  radius: [0.17, 0.3]
seeds: [1000, 1001]
generations: 12
