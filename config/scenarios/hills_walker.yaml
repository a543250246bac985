# Shao's lone walker, from cell (70, 50) to cell (70, 120), with a synthetic hill between.
site:
  elevation: ../../data/raw/maps/synthetic_hills.asc
  areas:
    beyond: POINT (34.75 59.75)
model: {name: terrain}
groups:
  - {name: walker, positions: [[34.75, 24.75]], goal: beyond}
