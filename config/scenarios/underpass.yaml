# Ji et al. (2013): 600 people on each side of an underpass of 10 x 8 m. The study varies the open areas' size.
site:
  walkable: POLYGON ((0 0, 30 0, 30 20, 19 20, 19 30, 30 30, 30 50, 0 50, 0 30, 11 30, 11 20, 0 20, 0 0))
  areas:
    south: POLYGON ((1 1, 29 1, 29 20, 1 20, 1 1))
    north: POLYGON ((1 30, 29 30, 29 49, 1 49, 1 30))
    south_end: POLYGON ((0 0, 30 0, 30 1, 0 1, 0 0))
    north_end: POLYGON ((0 49, 30 49, 30 50, 0 50, 0 49))
    north_east: POLYGON ((29 30, 30 30, 30 50, 29 50, 29 30))
    south_west: POLYGON ((0 0, 1 0, 1 20, 0 20, 0 0))
    west_lane: POLYGON ((11 20, 15 20, 15 30, 11 30, 11 20))
    east_lane: POLYGON ((15 20, 19 20, 19 30, 15 30, 15 20))
    underpass: POLYGON ((11 20, 19 20, 19 30, 11 30, 11 20))
model: {name: force}
groups:
  - {name: northward, count: 600, start: south, goal: north_end}
  - {name: southward, count: 600, start: north, goal: south_end}
measure:
  lines: {middle: "LINESTRING (11 25, 19 25)"}
  areas: {underpass: underpass}
  speed_window: 0
  congestion: 4.5
  snapshots: [0, 16.67, 33.33, 50]
duration: 600
