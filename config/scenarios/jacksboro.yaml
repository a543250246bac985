# One walker across real ridges near Jacksboro, Tennessee.
site:
  elevation: ../../data/raw/maps/jacksboro.asc
  crs: EPSG:4326
  cell: 30
  areas:
    beyond: POINT (-84.225 36.608)
model: {name: terrain}
groups:
  - {name: walker, positions: [[-84.274, 36.574]], goal: beyond}
