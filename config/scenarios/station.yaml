# An invented metro station. The platform is 5 m under the ticket hall, and a train comes every two minutes.
site:
  floors:
    platform:
      level: -5
      walkable: [[-8, -4], [0, -4], [0, -1], [48, -1], [48, 9], [0, 9], [0, 6], [-8, 6]]
      obstacles: {line: [[0, 9], [0, 6], [48, 6]]}
      doors: {door_1: {at: [6, 6], width: 1.4}, door_2: {at: [18, 6], width: 1.4},
              door_3: {at: [30, 6], width: 1.4}, door_4: {at: [42, 6], width: 1.4}}
      areas: {train: {box: [0.5, 6.5, 47.5, 9]}, aboard: {box: [0, 8, 48, 9]}}
    hall:
      level: 0
      walkable: [[-42, -6], [-16.7, -6], [-16.7, 4.4], [-5, 4.4], [-5, 8], [-42, 8]]
      obstacles:  # the cabinets of the gate line; the first gate each way is wide enough for a wheelchair
        [{box: [-33, -6, -31.5, -5.6]}, {box: [-33, -4.7, -31.5, -4.3]}, {box: [-33, -3.7, -31.5, -3.3]},
         {box: [-33, -2.7, -31.5, -2.3]}, {box: [-33, -1.7, -31.5, -1.2]}, {box: [-33, -0.6, -31.5, -0.2]},
         {box: [-33, 0.4, -31.5, 0.8]}, {box: [-33, 1.4, -31.5, 1.8]}, {box: [-33, 2.4, -31.5, 2.8]},
         {box: [-33, 3.4, -31.5, 3.8]}, {box: [-33, 4.7, -31.5, 8]}]
      areas: {in_1: {box: [-33, -5.6, -31.5, -4.7]}, in_2: {box: [-33, -4.3, -31.5, -3.7]},
              in_3: {box: [-33, -3.3, -31.5, -2.7]}, out_7: {box: [-33, -2.3, -31.5, -1.7]},
              out_6: {box: [-33, -1.2, -31.5, -0.6]}, out_5: {box: [-33, -0.2, -31.5, 0.4]},
              out_4: {box: [-33, 0.8, -31.5, 1.4]}, out_3: {box: [-33, 1.8, -31.5, 2.4]},
              out_2: {box: [-33, 2.8, -31.5, 3.4]}, out_1: {box: [-33, 3.8, -31.5, 4.7]},
              street: {box: [-42, -2, -41, 8]}, entrance: {box: [-42, -6, -40, -3]}, shop: {box: [-38, 7, -35, 8]}}
  stairs:
    - {name: down, escalator: {direction: down}, top: {floor: hall, edge: [[-16.7, -3.5], [-16.7, -2.5]]},
       bottom: {floor: platform, edge: [[-8, -3.5], [-8, -2.5]]}}
    - {name: up_1, escalator: {direction: up}, top: {floor: hall, edge: [[-16.7, 0.5], [-16.7, 1.5]]},
       bottom: {floor: platform, edge: [[-8, 0.5], [-8, 1.5]]}}
    - {name: up_2, escalator: {direction: up}, top: {floor: hall, edge: [[-16.7, 2.2], [-16.7, 3.2]]},
       bottom: {floor: platform, edge: [[-8, 2.2], [-8, 3.2]]}}
  lifts:
    lift: {at: [-6, 5.9], capacity: 10}
groups:
  - {name: alighting, count: 160, source: train, goal: street, delay: 45, repeat: &trains {every: 2 min, times: 5}}
  - {name: alighting_wheelchairs, count: 1, source: train, goal: street, delay: 45, repeat: *trains, population: wheelchair}
demand: {file: station_trips.csv, arrivals: random, together: {min: 1, max: 2}}  # synthetic trips from the street
gates:
  - {area: [door_1, door_2, door_3, door_4], cycle: {open: 45, closed: 75, offset: 60}, out_first: true, capacity: 100}
  - {area: [in_1, in_2, in_3], rate: 25/min, toward: [0, -4]}
  - {area: [out_1, out_2, out_3, out_4, out_5, out_6, out_7], rate: 25/min, toward: [-42, 1]}
  - {area: out_7, open: [[0, null]]}  # the study shuts gates here
measure:
  areas: {platform: {floor: platform, box: [0, -1, 48, 6]}, foot_of_escalators: {floor: platform, box: [-8, 0, -4, 4]},
          before_exit_gates: {floor: hall, box: [-31.5, -2.3, -27.5, 4.7]}}
duration: 30 min
