title: Walking on terrain with a neural network
description: >
  Shao, "A More Realistic Simulation of Pedestrian based on Cellular Automata": a network trained on a survey decides
  each step. The paper's survey and terrain are not published, so a synthetic survey and synthetic hills stand in.
  The crowds are stopped after the paper's 100 steps, and so run out of time by design.
paper: terrain
tolerance: 0.1
scenario: ../scenarios/hills_crowd.yaml
survey: ../../data/raw/survey/synthetic.csv
seeds: 30
variants:
  basic_stay: {model: {name: greedy, arrived: stay}}
  network_stay: {model.arrived: stay}
  basic_leave: {model.name: greedy}
  network_leave: {}
  walker_basic: {scenario: ../scenarios/hills_walker.yaml, model.name: greedy}
  walker_network: {scenario: ../scenarios/hills_walker.yaml}
  real_basic: {scenario: ../scenarios/jacksboro.yaml, model.name: greedy}
  real_network: {scenario: ../scenarios/jacksboro.yaml}
