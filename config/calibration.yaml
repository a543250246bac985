# `snakemake --cores all calibrate` fits the crowd model's paces, and writes results/calibration.json.
# This made the shipped values. Point `measured` at your own table to fit your own crowds.
measured: ../data/raw/measured/experiments.csv
speed: {mean: 1.4, sd: 0.2}  # these people were young and fit
behaviour: true
unknowns:  # of the laboratory pace
  time_gap: [0.93, 0.98]  # with this and depth, single file stays in the ranges of RiMEA's test 16
  acceleration: [4.3, 5]
  depth: [0.395, 0.42]
  width: [0.355, 0.375]
  wall_gap: [0.1, 0.108]  # with less, people would walk inside the walls
  straightness: [7, 9]
  spreading: [0.6, 0.75]  # with less, crowds cut corners
  tolerance: [0.6, 0.8]
  keep_right: [0.7, 0.85]
  veering: [0.32, 0.38]
  hurry: [-0.43, -0.33]
  wide_hurry: [2.3, 2.6]
  reach: [2.1, 2.4]
  densest: [3.2, 3.45]
  openness: [2.6, 3.1]
  confinement: [0.25, 0.5]
  passing_speed: [0.46, 0.52]
  swap_time: [0.85, 1.05]
  push_speed: [0.7, 0.78]
generations: 6
drill:
  unknowns:
    time_gap: [0.94, 1]
    acceleration: [0.54, 0.6]
    depth: [0.42, 0.45]
    width: [0.315, 0.33]
    wall_gap: [0.155, 0.16]
    straightness: [2, 2.4]
    spreading: [2.4, 2.8]
    tolerance: [1.05, 1.25]
    veering: [0.21, 0.25]  # with less, no lanes form; with more, a full corridor carries too few both ways
    hurry: [-0.2, -0.1]
    wide_hurry: [0, 0.1]
    reach: [1.1, 1.5]
    densest: [3.5, 3.75]  # with more, an ordinary queue packs into a crush
    openness: [3.8, 4.3]
    confinement: [1.5, 1.65]  # with less, a narrow stair carries too many beside a wide one
    passing_speed: [0.26, 0.34]
    swap_time: [2.5, 3]
    stairs_hurry: [2.2, 2.6]
  generations: 6
design:
  unknowns:
    time_gap: [0.6, 0.9]
    acceleration: [0.8, 1.4]
    hurry: [-0.15, 0.3]
  generations: 4
