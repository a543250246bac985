title: A hall, with and without belts
description: >
  Ji et al. (2013), "Simulation of Evacuation Characteristics Using a 2-Dimensional Cellular Automata Model for
  Pedestrian Dynamics": 1,200 people and one exit. Do belts before the exit thin the crush and speed the crowd?
paper: hall
tolerance: 0.1
tolerances:
  hall.speed: {share: 0.25, reason: 'the paper says "about 0.2", to one digit.'}
  hall.casualties: {share: 0.25, reason: "the paper's figures are from one run, and our runs differ by more than that."}
scenario: ../scenarios/hall.yaml
fit: ../fits/hall.yaml
measured: ../../data/raw/measured/experiments.csv
seeds: 30
reading_seeds: 10
variants:
  open: {}
  belts: {}
  crowd: &ours {model.name: crowd, model.pace: laboratory}  # our calibrated model at its briskest, on the same question
  crowd_belts: *ours
readings:
  # The paper does not say whether a casualty is only counted. It lets people wait for ever, where our model makes them
  # give up after 30 steps. Each choice has its own fit, on the hall without belts.
  rules:
    variants: [open, belts]
    choices:
      counted: {}
      counted, endless wait: {model.patience: 1000000, fit: ../fits/hall_waiting.yaml}
      falls: {model.fall_area: front, fit: ../fits/hall_falls.yaml}
      falls, endless wait:
        {model.fall_area: front, model.patience: 1000000, fit: ../fits/hall_falls_waiting.yaml}
  # Two belts 8 m apart run out from the wall, with gaps of 2 m to a cross belt. The paper gives no length, and its
  # figure is missing. The cross belt stands 2 m beyond their ends, or is inset between them.
  belts:
    variants: [belts, crowd_belts]
    choices:
      1 m: {site.obstacles: ["MULTILINESTRING ((59 11, 60 11), (59 19, 60 19), (57 11, 57 19))"]}
      2 m: {site.obstacles: ["MULTILINESTRING ((58 11, 60 11), (58 19, 60 19), (56 11, 56 19))"]}
      3 m: {site.obstacles: ["MULTILINESTRING ((57 11, 60 11), (57 19, 60 19), (55 11, 55 19))"]}
      4 m: {site.obstacles: ["MULTILINESTRING ((56 11, 60 11), (56 19, 60 19), (54 11, 54 19))"]}
      5 m: {site.obstacles: ["MULTILINESTRING ((55 11, 60 11), (55 19, 60 19), (53 11, 53 19))"]}
      6 m: {site.obstacles: ["MULTILINESTRING ((54 11, 60 11), (54 19, 60 19), (52 11, 52 19))"]}
      7 m: {site.obstacles: ["MULTILINESTRING ((53 11, 60 11), (53 19, 60 19), (51 11, 51 19))"]}
      8 m: {site.obstacles: ["MULTILINESTRING ((52 11, 60 11), (52 19, 60 19), (50 11, 50 19))"]}
      9 m: {site.obstacles: ["MULTILINESTRING ((51 11, 60 11), (51 19, 60 19), (49 11, 49 19))"]}
      10 m: {site.obstacles: ["MULTILINESTRING ((50 11, 60 11), (50 19, 60 19), (48 11, 48 19))"]}
      11 m: {site.obstacles: ["MULTILINESTRING ((49 11, 60 11), (49 19, 60 19), (47 11, 47 19))"]}
      12 m: {site.obstacles: ["MULTILINESTRING ((48 11, 60 11), (48 19, 60 19), (46 11, 46 19))"]}
      1 m inset: {site.obstacles: ["MULTILINESTRING ((59 11, 60 11), (59 19, 60 19), (59 13, 59 17))"]}
      2 m inset: {site.obstacles: ["MULTILINESTRING ((58 11, 60 11), (58 19, 60 19), (58 13, 58 17))"]}
      3 m inset: {site.obstacles: ["MULTILINESTRING ((57 11, 60 11), (57 19, 60 19), (57 13, 57 17))"]}
      4 m inset: {site.obstacles: ["MULTILINESTRING ((56 11, 60 11), (56 19, 60 19), (56 13, 56 17))"]}
      5 m inset: {site.obstacles: ["MULTILINESTRING ((55 11, 60 11), (55 19, 60 19), (55 13, 55 17))"]}
      6 m inset: {site.obstacles: ["MULTILINESTRING ((54 11, 60 11), (54 19, 60 19), (54 13, 54 17))"]}
      7 m inset: {site.obstacles: ["MULTILINESTRING ((53 11, 60 11), (53 19, 60 19), (53 13, 53 17))"]}
      8 m inset: {site.obstacles: ["MULTILINESTRING ((52 11, 60 11), (52 19, 60 19), (52 13, 52 17))"]}
      9 m inset: {site.obstacles: ["MULTILINESTRING ((51 11, 60 11), (51 19, 60 19), (51 13, 51 17))"]}
      10 m inset: {site.obstacles: ["MULTILINESTRING ((50 11, 60 11), (50 19, 60 19), (50 13, 50 17))"]}
      11 m inset: {site.obstacles: ["MULTILINESTRING ((49 11, 60 11), (49 19, 60 19), (49 13, 49 17))"]}
      12 m inset: {site.obstacles: ["MULTILINESTRING ((48 11, 60 11), (48 19, 60 19), (48 13, 48 17))"]}
