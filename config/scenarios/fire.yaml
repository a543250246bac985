# One storey with a fire in its south-west room. The walls are those of the fire's own grid, which is far too coarse for
# design. The people and their times are invented, as an example. Nobody is in the room of the fire, or in the store.
site:
  file: ../../data/fire/one_storey/one_storey.smv
  floors:
    ground:
      level: 0
      doors: {west: {at: [0, 7.75], width: 1.5}, east: {at: [30, 7.5], width: 1}} # as the fire's vents
      areas:
        hall: {box: [9.2, 9, 26, 16]}
        north_office: {box: [0, 9, 8.8, 16]}
        south_office: {box: [8.4, 0, 20, 6]}
        east_office: {box: [20.5, 0, 30, 6]}
model: {name: crowd, pace: design}
groups:
  - {name: visitors, start: hall, count: 50, goal: [west, east], alarm: 30 s, delay: {min: 15, max: 45}}
  - name: staff
    start: [north_office, south_office, east_office]
    count: 20
    goal: [west, east]
    alarm: 30 s
    delay: {min: 15, max: 45}
fire:
  file: ../../data/fire/one_storey/one_storey.smv
  limits: {visibility: 10 m, gas_dose: 0.3, heat_dose: 0.3}
