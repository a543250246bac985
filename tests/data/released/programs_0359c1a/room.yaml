# 100 people leave a room by a door of 1.2 m.
site:
  walkable: POLYGON ((0 0, 10 0, 10 4.4, 12 4.4, 12 5.6, 10 5.6, 10 10, 0 10, 0 0))
  areas:
    room: POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0))
    out: POLYGON ((11.2 4.4, 12 4.4, 12 5.6, 11.2 5.6, 11.2 4.4))
model: {name: kirchner}
groups:
  - {count: 100, start: room, goal: out}
measure:
  lines: {door: "LINESTRING (10.4 4.4, 10.4 5.6)"}
