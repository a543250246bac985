site:
  walkable: {box: [0, 0, 10, 16]}
  obstacles: [{box: [0, 0, 4.6, 4]}, {box: [0, 4.4, 4.6, 8]}, {box: [5.3, 0, 10, 4.1]}, {box: [5.3, 4.55, 10, 8]}]
  areas: {room: {box: [1, 9, 9, 15]}, out: {box: [4.6, 0, 5.3, 0.6]}}
groups: [{count: 40, start: room, goal: out}]
