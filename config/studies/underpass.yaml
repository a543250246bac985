title: An underpass, with and without a belt
description: >
  Ji et al. (2013), "Simulation of Evacuation Characteristics Using a 2-Dimensional Cellular Automata Model for
  Pedestrian Dynamics": two crowds of 600 meet in an underpass. The unknowns are those fitted on the hall.
  In so great a crush the streams of our crowd model push through each other, so its time without the belt is
  likely too short.
paper: underpass
tolerance: 0.1
scenario: ../scenarios/underpass.yaml
fit: ../fits/hall.yaml
seeds: 30
variants:
  open: {}
  belts: &belts  # people keep right, and turn right once through
    site.obstacles: ["LINESTRING (15 20, 15 30)"]
    site.areas.west_lane: POLYGON ((11 20, 15 20, 15 30, 11 30, 11 20))
    site.areas.east_lane: POLYGON ((15 20, 19 20, 19 30, 15 30, 15 20))
    site.areas.north_end: POLYGON ((29 30, 30 30, 30 50, 29 50, 29 30))
    site.areas.south_end: POLYGON ((0 0, 1 0, 1 20, 0 20, 0 0))
    groups.northward.avoid: west_lane
    groups.southward.avoid: east_lane
  crowd: {model.name: crowd, duration: 1800, seeds: 10}  # our calibrated model, on the same question
  crowd_belts: {<<: *belts, model.name: crowd, duration: 1800, seeds: 10}
