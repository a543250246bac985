title: Walking on terrain with a neural network
description: >
  Shao, "A More Realistic Simulation of Pedestrian based on Cellular Automata": a network trained on a survey decides
  each step. The paper's survey and terrain are not published, so synthetic surveys and synthetic hills stand in.
  The crowds are stopped after the paper's 100 steps, and so run out of time by design.
paper: terrain
tolerance: 0.1
scenario: ../scenarios/hills_crowd.yaml
survey: ../../data/raw/survey/synthetic_large.csv
mirror: true
synthetic_surveys: 30
seeds: 30
variants:
  basic: {model.name: greedy}
  network: {}
  walker_basic: {scenario: ../scenarios/hills_walker.yaml, model.name: greedy}
  walker_network: {scenario: ../scenarios/hills_walker.yaml}
  real_basic: {scenario: ../scenarios/jacksboro.yaml, model.name: greedy}
  real_network: {scenario: ../scenarios/jacksboro.yaml}
readings:
  # No rule of the paper removes those who arrive.
  arrivals:
    variants: [basic, network]
    choices:
      stay: {model.arrived: stay}
      leave: {model.arrived: leave}
  # It does not say when a cell that someone leaves falls free.
  update:
    variants: [basic]
    choices:
      synchronous: {model.update: synchronous}
      sequential: {model.update: sequential}
  # Nor where people start: here, at random in a square of this side round the goal. 60 m is the whole site.
  start:
    variants: [basic, network]
    choices:
      60 m: {site.areas.start: "POLYGON ((0 0, 60 0, 60 60, 0 60, 0 0))"}
      55 m: {site.areas.start: "POLYGON ((2.5 2.5, 57.5 2.5, 57.5 57.5, 2.5 57.5, 2.5 2.5))"}
      50 m: {site.areas.start: "POLYGON ((5 5, 55 5, 55 55, 5 55, 5 5))"}
      45 m: {site.areas.start: "POLYGON ((7.5 7.5, 52.5 7.5, 52.5 52.5, 7.5 52.5, 7.5 7.5))"}
      40 m: {site.areas.start: "POLYGON ((10 10, 50 10, 50 50, 10 50, 10 10))"}
      35 m: {site.areas.start: "POLYGON ((12.5 12.5, 47.5 12.5, 47.5 47.5, 12.5 47.5, 12.5 12.5))"}
      30 m: {site.areas.start: "POLYGON ((15 15, 45 15, 45 45, 15 45, 15 15))"}
      25 m: {site.areas.start: "POLYGON ((17.5 17.5, 42.5 17.5, 42.5 42.5, 17.5 42.5, 17.5 17.5))"}
      20 m: {site.areas.start: "POLYGON ((20 20, 40 20, 40 40, 20 40, 20 20))"}
      15 m: {site.areas.start: "POLYGON ((22.5 22.5, 37.5 22.5, 37.5 37.5, 22.5 37.5, 22.5 22.5))"}
      10 m: {site.areas.start: "POLYGON ((25 25, 35 25, 35 35, 25 35, 25 25))"}
      5 m: {site.areas.start: "POLYGON ((27.5 27.5, 32.5 27.5, 32.5 32.5, 27.5 32.5, 27.5 27.5))"}
