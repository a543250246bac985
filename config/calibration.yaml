# `snakemake --cores 1 calibrate` fits the crowd model, and writes results/calibration.json.
# This made the shipped defaults. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
unknowns:
  time_gap: [0.45, 1.0]
  acceleration: [0.3, 1.5]
  depth: [0.35, 0.7]
  width: [0.28, 0.5]
  squeeze: [0.2, 0.35]
  wall_gap: [0.05, 0.16]
  straightness: [0.3, 2.5]
  oncoming_width: [0.3, 0.7]
  closing: [1, 2.5]
  keep_right: [0, 1.5]
  veering: [0, 0.4]
generations: 40
