title: A fire on one storey
description: >
  The fire's grid is far too coarse for design, so this is only an example, and the building and its 70 people are
  invented. A fast fire grows in the south-west room, beside the west exit. Is everyone out before their way becomes
  untenable, and what matters most: the alarm, the pre-movement time or the width of the east exit?
scenario: ../scenarios/fire.yaml
assess: {percentile: 95}
seeds: 80  # an interval for the 95th percentile needs at least 72
sensitivity:
  of: least_margin
  runs: 768
  to:
    the alarm: {groups.visitors.alarm: [15 s, 45 s], groups.staff.alarm: [15 s, 45 s]}
    the pre-movement time:  # like the alarm, up to 15 s sooner or later
      groups.visitors.delay.min: [0 s, 30 s]
      groups.visitors.delay.max: [30 s, 60 s]
      groups.staff.delay.min: [0 s, 30 s]
      groups.staff.delay.max: [30 s, 60 s]
    the east exit's width: {site.floors.ground.doors.east.width: [0.8 m, 1.8 m]}  # the fire keeps its vent of 1 m
