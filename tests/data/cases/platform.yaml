# Three trains, whose 300 passengers each get off before 450 others get on. A line of 12 ticket gates is to the west.
site:
  walkable: [[-20, -3], [0, -3], [0, 0], [60, 0], [60, 7], [-20, 7]]
  obstacles:
    - {line: [[0, 7], [0, 4], [60, 4]]}
    - {box: [-10, -3, -8.4, -2.75]}
    - {box: [-10, -2.2, -8.4, -1.95]}
    - {box: [-10, -1.4, -8.4, -1.15]}
    - {box: [-10, -0.6, -8.4, -0.35]}
    - {box: [-10, 0.2, -8.4, 0.45]}
    - {box: [-10, 1.0, -8.4, 1.25]}
    - {box: [-10, 1.8, -8.4, 2.05]}
    - {box: [-10, 2.6, -8.4, 2.85]}
    - {box: [-10, 3.4, -8.4, 3.65]}
    - {box: [-10, 4.2, -8.4, 4.45]}
    - {box: [-10, 5.0, -8.4, 5.25]}
    - {box: [-10, 5.8, -8.4, 6.05]}
    - {box: [-10, 6.6, -8.4, 7]}
  doors:
    d0: {at: [5.7, 4], width: 1.4}
    d1: {at: [15.7, 4], width: 1.4}
    d2: {at: [25.7, 4], width: 1.4}
    d3: {at: [35.7, 4], width: 1.4}
    d4: {at: [45.7, 4], width: 1.4}
    d5: {at: [55.7, 4], width: 1.4}
  areas:
    street: {box: [-20, -3, -19, 7]}
    entry: {box: [-18, -3, -16, 7]}
    train: {box: [0.2, 4.3, 60, 7]}
    aboard: {box: [0.2, 5, 60, 7]}
    g0: {box: [-10, -2.75, -8.4, -2.2]}
    g1: {box: [-10, -1.95, -8.4, -1.4]}
    g2: {box: [-10, -1.15, -8.4, -0.6]}
    g3: {box: [-10, -0.35, -8.4, 0.2]}
    g4: {box: [-10, 0.45, -8.4, 1.0]}
    g5: {box: [-10, 1.25, -8.4, 1.8]}
    g6: {box: [-10, 2.05, -8.4, 2.6]}
    g7: {box: [-10, 2.85, -8.4, 3.4]}
    g8: {box: [-10, 3.65, -8.4, 4.2]}
    g9: {box: [-10, 4.45, -8.4, 5.0]}
    g10: {box: [-10, 5.25, -8.4, 5.8]}
    g11: {box: [-10, 6.05, -8.4, 6.6]}
groups:
  - {name: alighting, count: 300, source: train, delay: 50, repeat: {every: 120, times: 3}, goal: street}
  - {name: boarding, count: 450, source: entry, rate: 1.5, goal: aboard}
gates:
  - {area: [d0, d1, d2, d3, d4, d5], cycle: {open: 35, closed: 85, offset: 60}, out_first: true}
  - {area: [g0, g1, g2, g3, g4, g5, g6], rate: 25/min, toward: [-20, 0]}
  - {area: [g7, g8, g9, g10, g11], rate: 25/min, toward: [0, 5]}
duration: 1800
