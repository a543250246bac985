site:
  walkable: {box: [0, 0, 30, 8]}
  areas: {room: {box: [20, 0.5, 28, 7.5]}}
  doors: {east: {at: [30, 4], width: 1.2}, west: {at: [0, 4], width: 1.2}}
gates: [{area: east, open: [[0, null]], capacity: 10}]
groups: [{count: 30, start: room, goal: [east, west]}]
