# The hall of Ji et al. (2013) for the calibrated model, which needs an exit that is a real gap in a wall.
site:
  walkable: {box: [0, 0, 60, 30]}
  doors:
    exit: {at: [60, 15], width: 2.7}
groups:
  - {name: audience, count: 1200, start: everywhere, goal: exit}
measure:
  areas: {front: {box: [58, 14, 60, 16]}}
  congestion: 6  # the paper's limit, in people per m²
duration: 600
