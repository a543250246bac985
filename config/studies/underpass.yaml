title: An underpass, with and without a belt
description: >
  Ji et al. (2013), "Simulation of Evacuation Characteristics Using a 2-Dimensional Cellular Automata Model for
  Pedestrian Dynamics": two crowds of 600 meet in an underpass. The unknowns are those fitted on the hall.
paper: underpass
tolerance: 0.1
scenario: ../scenarios/underpass.yaml
fit: ../fits/hall.yaml
seeds: 30
reading_seeds: 10
variants:
  open: {}
  belts: &belts  # people keep right, and turn right once through
    groups.northward.avoid: west_lane
    groups.northward.goal: north_east
    groups.southward.avoid: east_lane
    groups.southward.goal: south_west
  # Our calibrated model at its briskest, on the same question.
  crowd: &ours {model.name: crowd, model.pace: laboratory, duration: 1200, seeds: 5}
  crowd_belts: {<<: [*belts, *ours]}
  pushing: &pushing {<<: *ours, groups.northward.push: 0.5, groups.southward.push: 0.5}
  pushing_belts: {<<: [*belts, *pushing]}
readings:
  # The paper does not say whether a casualty is only counted. It lets people wait for ever, where our model makes them
  # give up after 30 steps. Each choice has its own fit, on the hall without belts.
  rules:
    variants: [open, belts]
    choices:
      counted: {}
      counted, endless wait: {model.patience: 1000000, fit: ../fits/hall_waiting.yaml}
      falls: {model.fall_area: underpass, model.fall_density: 4.5, fit: ../fits/hall_falls.yaml}
      falls, endless wait:
        {model.fall_area: underpass, model.fall_density: 4.5, model.patience: 1000000, fit: ../fits/hall_falls_waiting.yaml}
  # The paper gives no size for the open area at each end. The last is that of its hall.
  open areas:
    variants: [open, belts]
    choices:
      30 x 20 m: {}
      20 x 15 m:
        site.walkable: POLYGON ((5 5, 25 5, 25 20, 19 20, 19 30, 25 30, 25 45, 5 45, 5 30, 11 30, 11 20, 5 20, 5 5))
        site.areas.south: POLYGON ((6 6, 24 6, 24 20, 6 20, 6 6))
        site.areas.north: POLYGON ((6 30, 24 30, 24 44, 6 44, 6 30))
        site.areas.south_end: POLYGON ((5 5, 25 5, 25 6, 5 6, 5 5))
        site.areas.north_end: POLYGON ((5 44, 25 44, 25 45, 5 45, 5 44))
        site.areas.north_east: POLYGON ((24 30, 25 30, 25 45, 24 45, 24 30))
        site.areas.south_west: POLYGON ((5 5, 6 5, 6 20, 5 20, 5 5))
      40 x 30 m:
        site.walkable: POLYGON ((-5 -10, 35 -10, 35 20, 19 20, 19 30, 35 30, 35 60, -5 60, -5 30, 11 30, 11 20, -5 20, -5 -10))
        site.areas.south: POLYGON ((-4 -9, 34 -9, 34 20, -4 20, -4 -9))
        site.areas.north: POLYGON ((-4 30, 34 30, 34 59, -4 59, -4 30))
        site.areas.south_end: POLYGON ((-5 -10, 35 -10, 35 -9, -5 -9, -5 -10))
        site.areas.north_end: POLYGON ((-5 59, 35 59, 35 60, -5 60, -5 59))
        site.areas.north_east: POLYGON ((34 30, 35 30, 35 60, 34 60, 34 30))
        site.areas.south_west: POLYGON ((-5 -10, -4 -10, -4 20, -5 20, -5 -10))
      60 x 30 m:
        site.walkable: POLYGON ((-15 -10, 45 -10, 45 20, 19 20, 19 30, 45 30, 45 60, -15 60, -15 30, 11 30, 11 20, -15 20, -15 -10))
        site.areas.south: POLYGON ((-14 -9, 44 -9, 44 20, -14 20, -14 -9))
        site.areas.north: POLYGON ((-14 30, 44 30, 44 59, -14 59, -14 30))
        site.areas.south_end: POLYGON ((-15 -10, 45 -10, 45 -9, -15 -9, -15 -10))
        site.areas.north_end: POLYGON ((-15 59, 45 59, 45 60, -15 60, -15 59))
        site.areas.north_east: POLYGON ((44 30, 45 30, 45 60, 44 60, 44 30))
        site.areas.south_west: POLYGON ((-15 -10, -14 -10, -14 20, -15 20, -15 -10))
  # The belt runs along the whole middle, and is "at the entrances" too: by how much it stands out of each.
  belts:
    variants: [belts, crowd_belts, pushing_belts]
    choices:
      0 m: {site.obstacles: ["LINESTRING (15 20, 15 30)"]}
      1 m: {site.obstacles: ["LINESTRING (15 19, 15 31)"]}
      4 m: {site.obstacles: ["LINESTRING (15 16, 15 34)"]}
      12 m: {site.obstacles: ["LINESTRING (15 8, 15 42)"]}
