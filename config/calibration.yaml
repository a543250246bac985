# `snakemake --cores all calibrate` fits the crowd model's paces, and writes results/calibration.json.
# This made the shipped values. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
unknowns:  # of the laboratory pace
  time_gap: [0.62, 0.9]  # with this and depth, single file stays in the ranges of RiMEA's test 16
  acceleration: [2, 4.5]
  depth: [0.43, 0.53]
  width: [0.27, 0.34]
  jam: [2.1, 2.8]
  easing: [1.2, 2]
  wall_gap: [0.12, 0.165]
  straightness: [0.4, 2]
  spreading: [1.8, 2.4]  # with less, crowds cut corners
  tolerance: [0.5, 0.9]
  oncoming_width: [0.26, 0.38]
  closing: [1, 1.6]
  keep_right: [0.4, 1]
  veering: [0.2, 0.4]
  confinement: [0.4, 1.8]
  hurry: [-0.75, -0.1]
  wide_hurry: [1.5, 3]
  reach: [1.2, 3.2]
  packing: [0, 0.8]
generations: 30
drill:
  unknowns:
    time_gap: [0.8, 1.05]
    acceleration: [0.35, 0.55]
    width: [0.31, 0.38]
    wall_gap: [0.115, 0.145]
    jam: [2.7, 3.1]
    densest: [3.3, 3.7]  # with more of these two, or less confinement, an ordinary queue packs into a crush
    confinement: [0.6, 1]
    hurry: [-0.6, -0.2]
    wide_hurry: [0, 0.7]
    reach: [1, 2.2]
    packing: [0, 0.4]
    stairs_hurry: [2.2, 3]
  generations: 18
design:
  unknowns:
    time_gap: [0.6, 0.9]
    acceleration: [0.5, 1.5]
    hurry: [-0.5, 0]
  generations: 6
