# Shao's crowd: 50 people on 120 x 120 cells, one goal, 100 steps. The paper gives no terrain, starts or goal.
site:
  elevation: ../../data/raw/maps/synthetic_hills.asc
  areas:
    start: POLYGON ((0 0, 60 0, 60 60, 0 60, 0 0))
    middle: POINT (29.75 29.75)
model: {name: terrain}
groups:
  - {name: walkers, count: 50, start: start, goal: middle}
measure:
  snapshots: [0, 18.66, 37.31]
duration: 37.31  # 100 steps
