site:
  walkable: {box: [0, -25, 30, 10]}
  obstacles: [{line: [[0, 0], [30, 0]]}]
  doors: {a: {at: [12, 0], width: 0.9}, b: {at: [14, 0], width: 0.9}, c: {at: [16, 0], width: 0.9}, d: {at: [18, 0], width: 0.9}}
  areas: {street: {box: [5, -25, 25, -23]}, inside: {box: [0, 9, 30, 10]}}
gates: [{area: [a, b, c, d], service: 4}]
groups: [{count: 625, source: street, rate: 1.25, goal: inside}]
