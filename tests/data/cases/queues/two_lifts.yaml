site:
  floors:
    g: {level: 0, walkable: {box: [0, 0, 12, 8]}, doors: {out: {at: [12, 4], width: 1.5}}}
    u: {level: 3.5, walkable: {box: [0, 0, 12, 8]}}
  lifts: {a: {at: [3, 0]}, b: {at: [6, 0]}}
groups:
  - {count: 8, start: u, goal: out}
