# A festival in which every figure is invented. 5,000 people arrive in about 18 minutes and are searched.
# Some buy a drink, all watch the stage, and all leave when the show ends.
site:
  walkable: {box: [0, -20, 100, 70]}
  obstacles: [{line: [[0, 0], [100, 0]]}, &stage {box: [35, 65, 65, 70]}]  # the fence and the stage
  doors:
    lane: {at: [35, 0], width: 0.9, repeat: 16, step: [2, 0]}
    west: {at: [0, 13], width: 3.5, repeat: 2, step: [0, 6]}
    east: {at: [100, 13], width: 3.5, repeat: 2, step: [0, 6]}
  areas:
    street: {box: [20, -20, 80, -17]}
    bar: {box: [68, 3, 69, 4], repeat: 10, step: [2, 0]}
    field: {box: [15, 25, 85, 65]}
    stage: *stage
gates:
  - {area: lane, service: {median: 3, sigma: 0.3}, toward: [50, 60]}
  - {area: bar, service: 30}
groups:
  - name: audience
    source: street
    rate: [[0, 1/s], [5 min, 5/s], [15 min, 5.5/s], [1100 s, 0]]
    via: [{area: bar, share: 0.05}, &show {area: field, face: stage, until: 21 min}]
    goal: [west, east]
  - {name: fans, count: 600, source: street, rate: 2/s, via: [*show], goal: [west, east]}
measure:
  areas: {barrier: {box: [40, 61, 60, 65]}, west_exit: {box: [0, 16, 4, 22]}}
  frame_interval: 2  # keeps replays small
duration: 1 h
