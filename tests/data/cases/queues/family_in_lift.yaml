site:
  floors:
    ground: {level: 0, walkable: {box: [0, 0, 10, 8]}, doors: {out: {at: [0, 4], width: 1.2}}}
    top: {level: 12, walkable: {box: [0, 0, 10, 8]}, areas: {room: {box: [0.5, 0.5, 5, 7.5]}}}
  lifts: {car: {at: [10, 4], capacity: 4}}
groups: [{count: 8, start: room, goal: out, together: 4}]
