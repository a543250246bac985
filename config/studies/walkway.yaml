title: Hexagonal bodies on a triangular lattice
description: >
  Agrawal and Patil, "Modelling Pedestrian Flow using Cellular Automata". The literal variant has the published rules
  for walking straight on. The others add the turns that the paper left open, and with them a pillar and a second stream.
paper: walkway
tolerance: 0.1
scenario: ../scenarios/walkway.yaml
measured: ../../data/raw/measured/experiments.csv
seeds: 30
variants:
  literal: {model.turns: false, model.collisions: count}
  turns: {}
  pillar: {site.obstacles: ["POLYGON ((9 1.5, 11 1.5, 11 3.5, 9 3.5, 9 1.5))"]}
  two_way: {groups.eastward.count: 100, groups.eastward.rate: 1, groups.westward.count: 100}
