site:
  walkable: {box: [0, 0, 20, 2.3]}
  obstacles: [{box: [0, 1, 20, 1.3]}]
  areas: {a: {box: [0, 0, 6, 1]}, east: {box: [19.5, 0, 20, 1]}, b: {box: [6, 1.3, 20, 2.3]}, west: {box: [0, 1.3, 0.5, 2.3]}}
groups: [{count: 10, start: a, goal: east}, {count: 40, start: b, goal: west}]
