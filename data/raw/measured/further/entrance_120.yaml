site:
  walkable: POLYGON ((0.6 23.8, 0.6 0, 0.4 0, 0.25 -0.15, 0.25 -1.1, 3.5 -1.1, 3.5 -2, -3.5 -2, -3.5 -1.1, -0.25
    -1.1, -0.25 -0.15, -0.4 0, -0.6 0, -0.6 23.8, 0.6 23.8))
  areas:
    start:
      box: [-0.6, 0, 0.6, 23.1]
    out:
      box: [-3.5, -2, 3.5, -1.6]
model: {name: crowd, pace: laboratory}
groups:
- count: 63
  start: start
  goal: out
  speed: {mean: 1.4, sd: 0.2}
measure:
  lines:
    line:
      line:
      - [-0.4, 0]
      - [0.4, 0]
  areas:
    box:
      box: [-0.6, 0.5, 0.6, 2.5]
    front:
      box: [-0.4, 0.5, 0.4, 1.3]
duration: 600
