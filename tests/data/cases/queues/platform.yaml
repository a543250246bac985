site:
  walkable: {box: [-8, 0, 48, 7]}
  obstacles: [{line: [[0, 4], [48, 4]]}, {box: [-8, 4, 0, 7]}]
  doors: {d0: {at: [6, 4], width: 1.4}, d1: {at: [18, 4], width: 1.4}, d2: {at: [30, 4], width: 1.4}, d3: {at: [42, 4], width: 1.4}}
  areas: {train: {box: [0.5, 4.5, 47.5, 7]}, aboard: {box: [0, 6, 48, 7]}, west: {box: [-8, 0, -7, 4]}, entry: {box: [-5, 0, -3, 4]}}
model: {name: crowd, pace: drill}
groups:
  - {name: alighting, count: 300, source: train, delay: 45, goal: west, repeat: {every: 120, times: 3}}
  - {name: boarding, count: 540, source: entry, rate: 1.5, goal: aboard}
gates:
  - {area: [d0, d1, d2, d3], cycle: {open: 60, closed: 60, offset: 60}, out_first: true}
duration: 1500
