site:
  floors:
    ground: {level: 0, walkable: {box: [0, 0, 20, 8]}, doors: {out: {at: [18, 0], width: 1.2}}}
    top: {level: 12, walkable: {box: [0, 0, 20, 8]}}
  stairwells: {west: {at: [0, 4], width: 1.2}}
  lifts: {car: {at: [20, 4]}}
gates: [{area: car, open: [[0, 60]]}]
groups: [{count: 30, start: top, goal: out}]
