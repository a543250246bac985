# A wing of a care home at night: ten bedrooms off a corridor, whose residents cannot leave without the two staff.
site:
  walkable: {box: [0, 0, 20, 9.5]}
  obstacles:
    - {line: [[0, 4], [20, 4]]}
    - {line: [[0, 5.5], [20, 5.5]]}
    - {line: [[4, 0], [4, 4], [8, 4], [8, 0]]}
    - {line: [[12, 0], [12, 4], [16, 4], [16, 0]]}
    - {line: [[4, 9.5], [4, 5.5], [8, 5.5], [8, 9.5]]}
    - {line: [[12, 9.5], [12, 5.5], [16, 5.5], [16, 9.5]]}
  doors:
    out: {at: [20, 4.75], width: 1.2}
    south_1: {at: [2, 4], width: 0.85}
    south_2: {at: [6, 4], width: 0.85}
    south_3: {at: [10, 4], width: 0.85}
    south_4: {at: [14, 4], width: 0.85}
    south_5: {at: [18, 4], width: 0.85}
    north_1: {at: [2, 5.5], width: 0.85}
    north_2: {at: [6, 5.5], width: 0.85}
    north_3: {at: [10, 5.5], width: 0.85}
    north_4: {at: [14, 5.5], width: 0.85}
    north_5: {at: [18, 5.5], width: 0.85}
  areas:
    base: {box: [17, 4.2, 19.5, 5.3]}
groups:
  - {name: staff, count: 2, start: base, goal: out, delay: 30 s}
  - name: residents
    positions: [[2, 2], [6, 2], [10, 2], [14, 2], [18, 2], [2, 7.5], [6, 7.5], [10, 7.5], [14, 7.5], [18, 7.5]]
    population: wheelchair
    goal: out
    helped_by: {group: staff, prepare: 60 s}
