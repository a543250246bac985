site:
  walkable: {box: [0, 0, 21.76, 10.64]}
  obstacles: {box: [16.21, 0, 16.41, 10.64]}
  areas: {hall: {box: [3, 3, 14.71, 7.64]}}
  doors: {d0: {at: [16.21, 1.53], width: 1.07}, d1: {at: [16.21, 3.15], width: 0.65}, out: {at: [18.7, 0], width: 1.08}}
gates: [{area: [d0, d1], cycle: {open: 9, closed: 17}, toward: [21.76, 5.32]}]
groups: [{count: 8, start: hall, goal: out, choose: quickest, delay: {min: 0, max: 28}}]
duration: 600
