# Crocker (2016): a full Bobby Dodd Stadium leaves by its north exit.
site:
  file: ../../data/raw/maps/bobby_dodd.map
model: {name: floor_field}
groups:
  - name: spectators
    count: 55000
    source: source_202
    goal: [goal_100, goal_101, goal_102, goal_103]
    choose: random
measure:
  lines:
    techwood_west: LINESTRING (307.5 200, 310 200)
    techwood_east: LINESTRING (325.5 200, 328 200)
  snapshots: [1, 100, 300]
duration: 43200
