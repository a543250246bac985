site:
  walkable: POLYGON ((0 -6, -12 -6, -12 6, 0 6, 0 0.4, 2 0.4, 2 3, 7 3, 7 -3, 2 -3, 2 -0.4, 0 -0.4, 0 -6))
  areas:
    start:
      box: [-9, -4, -2, 4]
    out:
      box: [6, -3, 7, 3]
groups:
- count: 135
  start: start
  goal: out
  speed: {mean: 1.4, sd: 0.2}
  push: 0.5
measure:
  lines:
    line:
      line:
      - [0.01, -0.4]
      - [0.01, 0.4]
model: {name: crowd, pace: laboratory}
