title: Finding the way while doors open
description: >
  Teknomo and Millonig (2007), "A Navigation Algorithm for Pedestrian Simulation in Dynamic Environments": 100 people
  cross three rooms. All doors start closed; then A opens, then D. Gamma is how well informed people are, and those
  who are not wait for good at doors that never open, so their runs are meant to be unfinished.
paper: doors
tolerance: 0.1
scenario: ../scenarios/doors.yaml
seeds: 30
variants:
  changing: {}
  early_fall: {model.beta: 2}
  late_fall: {model.alpha: 2}
  microscopic: {site.cell: 0.5, model.capacity: 1}
  static: {gates: []}
sweep:
  model.gamma: [0, 0.3, 0.5, 0.7, 0.85, 0.95, 1]
