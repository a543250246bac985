# `snakemake --cores 1 calibrate` fits the crowd model, and writes results/calibration.json.
# This made the shipped defaults. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
unknowns:
  time_gap: [0.45, 0.9]
  acceleration: [1, 3]
  anticipation: [0, 0.3]
  depth: [0.35, 0.7]
  width: [0.28, 0.42]
  sway: [0.1, 0.3]  # with less, large queues pack tighter than measured ones
  wall_gap: [0.1, 0.17]
  straightness: [0.3, 4]
  spreading: [1, 2.5]  # with less, crowds cut corners, of which this table has none
  tolerance: [0.4, 1.1]
  oncoming_width: [0.3, 0.6]
  closing: [1, 2.5]
  keep_right: [0, 1]
  veering: [0.1, 0.5]
generations: 60
