title: A metro station
description: >
  An invented station, as an example: five trains of 161 passengers, two minutes apart, and a synthetic table of trips
  from the street, in which 240 people board. How many exit gates keep the longest wait under a minute, and does the
  platform clear before the next train?
paper: station
scenario: ../scenarios/station.yaml
seeds: 20
variants:
  5 gates: {gates.3: {area: [out_6, out_7], open: []}}
  3 gates: {gates.3: {area: [out_4, out_5, out_6, out_7], open: []}}
  4 gates: {gates.3: {area: [out_5, out_6, out_7], open: []}}
  7 gates: {}
