site:
  walkable: POLYGON ((1.15 6.7, 1.15 0, 0.4 0, 0.25 -0.15, 0.25 -1.1, 3.5 -1.1, 3.5 -2, -3.5 -2, -3.5 -1.1, -0.25
    -1.1, -0.25 -0.15, -0.4 0, -1.15 0, -1.15 6.7, 1.15 6.7))
  areas:
    start:
      box: [-1.15, 0, 1.15, 4.1]
    out:
      box: [-3.5, -2, 3.5, -1.6]
model: {name: crowd, pace: laboratory}
groups:
- count: 20
  start: start
  goal: out
  speed: {mean: 1.4, sd: 0.2}
  push: 0.5
measure:
  lines:
    line:
      line:
      - [-0.4, 0]
      - [0.4, 0]
  areas:
    box:
      box: [-1.15, 0.5, 1.15, 2.5]
    front:
      box: [-0.4, 0.5, 0.4, 1.3]
duration: 600
