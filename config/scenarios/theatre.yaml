# A raked theatre of 300 seats. The ground on each side of the block is a stepped aisle, 1.2 m wide.
site:
  walkable: {box: [0, 0, 12.4, 17.5]}
  seating:
    stalls: {box: [1.2, 4, 11.2, 17.5], rows: 15, seats: 20, facing: south, rise: 0.3}
  doors:
    left: {at: [0, 2], width: 1.5}
    right: {at: [12.4, 2], width: 1.5}
groups:
  - {name: audience, start: stalls, goal: [left, right]}  # without a count, every seat is taken
model: {name: crowd, pace: design}
