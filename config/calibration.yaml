# `snakemake --cores 1 calibrate` fits the crowd model, and writes results/calibration.json.
# This made the shipped defaults. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
unknowns:
  time_gap: [0.56, 0.9]  # with this and depth, single file stays in the ranges of RiMEA's test 16
  acceleration: [2, 3]
  depth: [0.4, 0.53]
  width: [0.28, 0.33]
  jam: [1.9, 2.6]
  easing: [0.9, 1.5]
  wall_gap: [0.11, 0.17]
  straightness: [0.3, 2]
  spreading: [2.4, 3.2]  # with less, crowds cut corners, of which the table has none
  tolerance: [0.5, 0.8]
  oncoming_width: [0.28, 0.5]
  closing: [1.2, 2.5]
  keep_right: [0, 1]
  veering: [0.3, 0.5]
generations: 36
