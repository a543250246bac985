# Teknomo and Millonig (2007): three rooms and four doors. The paper gives no sizes or times.
site:
  walkable: POLYGON ((0 0, 32 0, 32 16, 0 16, 0 0))
  obstacles:
    - MULTIPOLYGON (((10 0, 11 0, 11 3, 10 3, 10 0)), ((10 5, 11 5, 11 11, 10 11, 10 5)), ((10 13, 11 13, 11 16, 10 16, 10 13)))
    - MULTIPOLYGON (((21 0, 22 0, 22 3, 21 3, 21 0)), ((21 5, 22 5, 22 11, 21 11, 21 5)), ((21 13, 22 13, 22 16, 21 16, 21 13)))
  areas:
    source: POLYGON ((0 6, 1 6, 1 10, 0 10, 0 6))
    goal: POLYGON ((31 6, 32 6, 32 10, 31 10, 31 6))
    A: POLYGON ((10 11, 11 11, 11 13, 10 13, 10 11))
    B: POLYGON ((10 3, 11 3, 11 5, 10 5, 10 3))
    C: POLYGON ((21 11, 22 11, 22 13, 21 13, 21 11))
    D: POLYGON ((21 3, 22 3, 22 5, 21 5, 21 3))
model: {name: meso}
groups:
  - {name: walkers, count: 100, source: source, rate: 3, goal: goal}
gates:
  - {area: A, open: [[60, null]]}
  - {area: B, open: []}
  - {area: C, open: []}
  - {area: D, open: [[120, null]]}
measure:
  lines:
    A: LINESTRING (11 11, 11 13)
    B: LINESTRING (11 3, 11 5)
    C: LINESTRING (22 11, 22 13)
    D: LINESTRING (22 3, 22 5)
  snapshots: [59, 119, 239]  # the end of each stage
duration: 240
