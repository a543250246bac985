# `snakemake --cores all calibrate` fits the crowd model's paces, and writes results/calibration.json.
# This made the shipped values. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
behaviour: true
unknowns:  # of the laboratory pace
  time_gap: [0.93, 1.01]  # with this and depth, single file stays in the ranges of RiMEA's test 16
  acceleration: [3.4, 4.6]
  depth: [0.39, 0.44]
  width: [0.372, 0.392]
  wall_gap: [0.1, 0.11]  # with less, people would walk inside the walls
  straightness: [4.5, 6.5]
  spreading: [1, 1.35]  # with less, crowds cut corners
  tolerance: [0.55, 0.8]
  keep_right: [0.7, 0.9]
  veering: [0.24, 0.34]
  hurry: [-0.35, -0.15]
  wide_hurry: [2.5, 3]
  reach: [2.8, 3.3]
  densest: [3.15, 3.4]
  openness: [1.45, 1.75]
  passing_speed: [0.39, 0.46]
  swap_time: [1.15, 1.45]
  push_speed: [0.6, 0.7]
generations: 6
drill:
  unknowns:
    time_gap: [0.79, 0.85]
    acceleration: [0.56, 0.61]
    depth: [0.475, 0.505]
    width: [0.37, 0.385]
    wall_gap: [0.15, 0.16]
    straightness: [2, 2.6]
    spreading: [1.7, 2.2]
    tolerance: [0.7, 1]
    veering: [0.22, 0.3]  # with less, no lanes form; with more, a full corridor carries too few both ways
    hurry: [-0.6, -0.52]
    wide_hurry: [0, 0.1]
    reach: [1.2, 1.45]
    densest: [3.05, 3.25]  # with more, an ordinary queue packs into a crush
    openness: [2.2, 2.8]
    passing_speed: [0.34, 0.44]
    swap_time: [1.9, 2.6]
    stairs_hurry: [2.6, 3]
  generations: 6
design:
  unknowns:
    time_gap: [0.6, 0.9]
    acceleration: [0.8, 1.4]
    hurry: [-0.3, 0]
  generations: 4
