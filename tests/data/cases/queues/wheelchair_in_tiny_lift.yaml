site:
  floors:
    ground: {level: 0, walkable: {box: [0, 0, 6, 4]}, doors: {out: {at: [0, 2], width: 1.2}}}
    top: {level: 4, walkable: {box: [0, 0, 6, 4]}}
  lifts: {car: {at: [6, 2], capacity: 1}}
groups: [{count: 1, start: top, goal: out, population: wheelchair}]
