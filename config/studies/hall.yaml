title: A hall, with and without belts
description: >
  Ji et al. (2013), "Simulation of Evacuation Characteristics Using a 2-Dimensional Cellular Automata Model for
  Pedestrian Dynamics": 1,200 people and one exit. Do belts before the exit thin the crush and speed the crowd?
paper: hall
tolerance: 0.1
scenario: ../scenarios/hall.yaml
fit: ../fits/hall.yaml
measured: ../../data/raw/measured/experiments.csv
seeds: 30
# Two belts 8 m apart run out from the wall, with gaps of 2 m to a cross belt. `belts` is the layout that is scored.
variants:
  open: {}
  belts:
    site.obstacles: ["MULTILINESTRING ((54 11, 60 11), (54 19, 60 19), (52 11, 52 19))"]
  belts_short:
    site.obstacles: ["MULTILINESTRING ((57 11, 60 11), (57 19, 60 19), (55 11, 55 19))"]
  belts_long:
    site.obstacles: ["MULTILINESTRING ((48 11, 60 11), (48 19, 60 19), (46 11, 46 19))"]
  belts_inset:
    site.obstacles: ["MULTILINESTRING ((54 11, 60 11), (54 19, 60 19), (54 13, 54 17))"]
  belts_inset_long:
    site.obstacles: ["MULTILINESTRING ((48 11, 60 11), (48 19, 60 19), (48 13, 48 17))"]
  crowd: {model.name: crowd}  # our calibrated model, on the same question
  crowd_belts:
    model.name: crowd
    site.obstacles: ["MULTILINESTRING ((54 11, 60 11), (54 19, 60 19), (52 11, 52 19))"]
