site:
  walkable: POLYGON ((0 -7, 0 0, -7 0, -7 4, 0 4, 0 11, 4 11, 4 4, 11 4, 11 0, 4 0, 4 -7, 0 -7))
  areas: {from_e: 'POLYGON ((7 0, 6.2 0, 6.2 4, 7 4, 7 0))', from_n: 'POLYGON ((4 5.5, 4 4.7, 0 4.7, 0 5.5, 4 5.5))',
    from_w: 'POLYGON ((-3 4, -2.2 4, -2.2 0, -3 0, -3 4))', from_s: 'POLYGON ((0 -1.5, 0 -0.7, 4 -0.7, 4 -1.5, 0
      -1.5))', to_e: 'POLYGON ((11 0, 10 0, 10 4, 11 4, 11 0))', to_n: 'POLYGON ((4 11, 4 10, 0 10, 0 11, 4 11))',
    to_w: 'POLYGON ((-7 4, -6 4, -6 0, -7 0, -7 4))', to_s: 'POLYGON ((0 -7, 0 -6, 4 -6, 4 -7, 0 -7))'}
model: {name: crowd, pace: laboratory}
duration: 600
groups:
- name: e
  table: crossing_90_a_01_from_e.csv
  source: from_e
  goal: to_w
  speed: {mean: 1.4, sd: 0.2}
- name: n
  table: crossing_90_a_01_from_n.csv
  source: from_n
  goal: to_e
  speed: {mean: 1.4, sd: 0.2}
- name: s
  table: crossing_90_a_01_from_s.csv
  source: from_s
  goal: to_n
  speed: {mean: 1.4, sd: 0.2}
- name: w
  table: crossing_90_a_01_from_w.csv
  source: from_w
  goal: to_e
  speed: {mean: 1.4, sd: 0.2}
measure:
  areas: {zone: 'POLYGON ((-2 -0.01, -2.005 4.009, -0.01 4.01, -0.001 4.51, 4 4.51, 4.01 4.01, 6.009 4.005, 6.005
      -0.009, 4.01 -0.01, 4 -0.51, -0.001 -0.51, -0.01 -0.01, -2 -0.01))'}
