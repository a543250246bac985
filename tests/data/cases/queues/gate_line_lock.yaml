site:
  walkable: {box: [0, 0, 18, 10]}
  obstacles: {box: [12, 0, 13, 10]}
  areas: {hall: {box: [3, 3, 10, 7]}}
  doors: {wide: {at: [12, 2.5], width: 0.9}, narrow: {at: [12, 5], width: 0.6}, out: {at: [16, 0], width: 1.4}}
gates: [{area: [wide, narrow], rate: 25/min}]
groups: [{count: 16, start: hall, goal: out}]
