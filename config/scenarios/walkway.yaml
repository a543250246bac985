# Agrawal and Patil: people enter a straight walkway at one end. The paper gives no sizes.
site:
  walkable: POLYGON ((0 0, 30 0, 30 5, 0 5, 0 0))
  areas:
    west: POLYGON ((0 0, 1 0, 1 5, 0 5, 0 0))
    east: POLYGON ((29 0, 30 0, 30 5, 29 5, 29 0))
model: {name: hex}
groups:
  - {name: eastward, count: 200, source: west, rate: 2, goal: east, speed: {min: 0.9, max: 1.8}}
  - {name: westward, count: 0, source: east, rate: 1, goal: west, speed: {min: 0.9, max: 1.8}}
measure:
  lines: {middle: "LINESTRING (15 0, 15 5)"}
  areas: {stretch: "POLYGON ((20 0, 25 0, 25 5, 20 5, 20 0))"}
duration: 1200
