title: Leaving Bobby Dodd Stadium
description: >
  Crocker (2016), "Cellular Automata Simulation of Pedestrian Traffic Leaving Stadium": 55,000 people leave by one
  exit for four goals. The variants as_coded follow the author's own program; those with a number have his crowd from
  that seed. The literal variant has the rules that his report states, and each after it changes one thing.
paper: stadium
tolerance: 0.1
scenario: ../scenarios/stadium.yaml
measured: ../../data/raw/measured/experiments.csv
seeds: 10
variants:
  as_coded: {model.as_coded: true, seeds: 6}
  as_coded_28654:
    {model.as_coded: true, seeds: 2, groups.0.count: 55000, groups.0.table: ../../data/raw/crowds/crocker_28654.csv}
  as_coded_4:
    {model.as_coded: true, seeds: 2, groups.0.count: 55000, groups.0.table: ../../data/raw/crowds/crocker_4.csv}
  as_coded_7862:
    {model.as_coded: true, seeds: 2, groups.0.count: 55000, groups.0.table: ../../data/raw/crowds/crocker_7862.csv}
  as_coded_7862_small:
    {model.as_coded: true, seeds: 2, groups.0.count: 20000, groups.0.table: ../../data/raw/crowds/crocker_7862_small.csv}
  literal: {}
  no_exclusion: {model.exclusion: false, model.fill: 1}
  streets_open: {site.streets: true, seeds: 6}
  signals:  # the report gives no timings; these are ours, on every crossing
    seeds: 6
    gates:
      - area: [crossing_1, crossing_2, crossing_3, crossing_4, crossing_5, crossing_6, crossing_7, crossing_8,
               crossing_9, crossing_10, crossing_11, crossing_12, crossing_13, crossing_14, crossing_15, crossing_16,
               crossing_17, crossing_18]
        cycle: {open: 30, closed: 60}
  all_exits:  # the two sources that the report lists but leaves out
    seeds: 6
    site.areas:
      source_200: POLYGON ((287 37.5, 307.5 37.5, 307.5 38, 287 38, 287 37.5))
      source_201: POLYGON ((222.5 37.5, 233 37.5, 233 38, 222.5 38, 222.5 37.5))
    groups.0.source: [source_200, source_201, source_202]
  crowd: {model.name: crowd, model.pace: laboratory, seeds: 1}  # our calibrated model at its briskest; it takes minutes
reading_seeds: 2
readings:
  # The report says only that the exit's cells are "randomly filled".
  fill:
    variants: [literal]
    choices:
      half: {model.fill: 0.5}
      a third: {model.fill: 0.33}  # about the least that lets 55,000 people onto the site in 49.1 min
      always: {model.fill: 1}
