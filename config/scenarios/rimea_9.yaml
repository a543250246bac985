# RiMEA's test 9: 1,000 people in a room of 30 x 20 m, with two doors of 1 m in each long wall.
site:
  walkable: >-
    POLYGON ((0 0, 7 0, 7 -1, 8 -1, 8 0, 22 0, 22 -1, 23 -1, 23 0, 30 0, 30 20,
    23 20, 23 21, 22 21, 22 20, 8 20, 8 21, 7 21, 7 20, 0 20, 0 0))
  areas:
    room: POLYGON ((2 2, 28 2, 28 18, 2 18, 2 2))
    south: MULTIPOLYGON (((7 -1, 8 -1, 8 -0.6, 7 -0.6, 7 -1)), ((22 -1, 23 -1, 23 -0.6, 22 -0.6, 22 -1)))
    north: MULTIPOLYGON (((7 20.6, 8 20.6, 8 21, 7 21, 7 20.6)), ((22 20.6, 23 20.6, 23 21, 22 21, 22 20.6)))
groups:
  - {name: visitors, count: 1000, start: room, goal: [south, north]}
duration: 1800
