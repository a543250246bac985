site:
  walkable: {box: [0, 0, 12, 8]}
  areas: {room: {box: [0.5, 0.5, 7, 7.5]}}
  doors: {east: {at: [12, 4], width: 0.6}}
gates: [{area: east, service: 20}]
groups: [{count: 10, start: room, goal: east}]
