# `snakemake --cores all calibrate` fits the crowd model's paces, and writes results/calibration.json.
# This made the shipped values. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
behaviour: true
unknowns:  # of the laboratory pace
  time_gap: [0.95, 0.99]  # with this and depth, single file stays in the ranges of RiMEA's test 16
  acceleration: [4.3, 5]
  depth: [0.395, 0.42]
  width: [0.355, 0.375]
  wall_gap: [0.1, 0.108]  # with less, people would walk inside the walls
  straightness: [7, 9]
  spreading: [0.58, 0.72]  # with less, crowds cut corners
  tolerance: [0.6, 0.8]
  keep_right: [0.7, 0.85]
  veering: [0.32, 0.38]
  hurry: [-0.43, -0.33]
  wide_hurry: [2.3, 2.6]
  reach: [2.1, 2.4]
  densest: [3.2, 3.45]
  openness: [2.6, 3.1]
  confinement: [0.25, 0.5]
  passing_speed: [0.47, 0.52]
  swap_time: [0.9, 1.1]
  push_speed: [0.66, 0.7]
generations: 5
drill:
  unknowns:
    time_gap: [0.96, 1]
    acceleration: [0.7, 0.75]
    depth: [0.43, 0.45]
    width: [0.335, 0.345]
    wall_gap: [0.126, 0.132]
    straightness: [5.7, 6.5]
    spreading: [2.7, 3]
    tolerance: [1.42, 1.5]
    veering: [0.19, 0.23]  # with less, no lanes form; with more, a full corridor carries too few both ways
    hurry: [-0.75, -0.72]
    wide_hurry: [0.07, 0.2]
    reach: [1.45, 1.65]
    densest: [3.15, 3.25]  # with more, an ordinary queue packs into a crush
    openness: [3.9, 4.3]
    confinement: [1.1, 1.2]  # with less, a narrow stair carries too many beside a wide one
    passing_speed: [0.31, 0.35]
    swap_time: [2.5, 2.9]
    stairs_hurry: [2.7, 2.95]
  generations: 5
design:
  unknowns:
    time_gap: [0.7, 1]
    acceleration: [0.8, 1.4]
    hurry: [-0.6, -0.1]
  generations: 4
