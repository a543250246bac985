# Ji et al. (2013): 1,200 people leave a hall of 60 x 30 m by one exit of 2.7 m.
# The exit has no depth: people are out as they cross the line of the wall.
site:
  walkable: POLYGON ((0 0, 60 0, 60 13.65, 61 13.65, 61 16.35, 60 16.35, 60 30, 0 30, 0 0))
  areas:
    hall: POLYGON ((0 0, 60 0, 60 30, 0 30, 0 0))
    out: POLYGON ((60 13.65, 61 13.65, 61 16.35, 60 16.35, 60 13.65))
    front: POLYGON ((58 14, 60 14, 60 16, 58 16, 58 14))
model: {name: force}
groups:
  - {name: audience, count: 1200, start: hall, goal: out}
measure:
  lines: {door: "LINESTRING (60 13.65, 60 16.35)"}
  areas: {front: front}
  speed_window: 0  # the paper's speeds are of single steps
  congestion: 6    # the paper's limit
  snapshots: [0, 33.33, 50, 66.67]
duration: 1800
