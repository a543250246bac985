title: Which belts ease the crush at the hall's door?
description: >
  Ji et al. (2013) put belts before the one exit of a hall with 1,200 people. Here the calibrated model searches
  layouts of that kind for the one in which a crowd that pushes spends the least time at over 6 people/m², the paper's
  limit. That time is counted in every square metre of the hall, so belts gain nothing by moving the crush to their own gaps.
scenario: ../scenarios/hall_with_door.yaml
variants:
  eager: {model.pace: laboratory, groups.0.push: 0.5}  # as measured at an entrance, and the nearest to the paper's crowd
optimise:
  minimise: mean_time_in_congestion
  also: [highest_density.front, longest_crush]
  # Two belts run out from the wall on either side of the door, and a third stands across the way to it.
  set:
    site.obstacles: [{line: [[58, 11], [60, 11]]}, {line: [[58, 19], [60, 19]]}, {line: [[56, 11], [56, 19]]}]
  over:
    x of the side belts' ends: {site.obstacles.0.line.0.0: [48, 59], site.obstacles.1.line.0.0: [48, 59]}
    y of the south belt:
      site.obstacles.0.line.0.1: [8, 13]
      site.obstacles.0.line.1.1: [8, 13]
      site.obstacles.1.line.0.1: [22, 17]
      site.obstacles.1.line.1.1: [22, 17]
    x of the cross belt: {site.obstacles.2.line.0.0: [46, 59], site.obstacles.2.line.1.0: [46, 59]}
    y of its south end: {site.obstacles.2.line.0.1: [8, 14.5], site.obstacles.2.line.1.1: [22, 15.5]}
  runs: 160
seeds: 20
