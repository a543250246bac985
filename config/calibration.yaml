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
generations: 3
drill:
  unknowns:
    time_gap: [0.935, 0.955]
    acceleration: [0.81, 0.83]
    depth: [0.42, 0.43]
    width: [0.364, 0.37]
    wall_gap: [0.127, 0.13]
    straightness: [5.4, 5.8]
    spreading: [2.8, 3]
    tolerance: [1.44, 1.5]
    veering: [0.21, 0.23]  # with less, no lanes form; with more, a full corridor carries too few both ways
    hurry: [-0.768, -0.758]
    wide_hurry: [0.23, 0.27]
    reach: [1.9, 2.05]
    densest: [3.1, 3.18]  # with more, an ordinary queue packs into a crush
    openness: [4.6, 4.9]
    confinement: [0.94, 1]  # with less, a narrow stair carries too many beside a wide one
    passing_speed: [0.32, 0.34]
    swap_time: [2.7, 2.9]
    push_speed: [0.58, 0.62]
    stairs_hurry: [2.92, 3]
  generations: 3
design:
  unknowns:
    time_gap: [0.76, 0.86]
    acceleration: [1.1, 1.35]
    hurry: [-0.5, -0.35]
  generations: 3
