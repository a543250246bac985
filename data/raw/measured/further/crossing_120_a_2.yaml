site:
  walkable: POLYGON ((-6.232 -5.794, -2.309 1, -6.232 7.794, -2.768 9.794, 1.155 3, 9 3, 9 -1, 1.155 -1, -2.768
    -7.794, -6.232 -5.794))
  areas: {from_e: 'POLYGON ((6 -1, 5.2 -1, 5.2 3, 6 3, 6 -1))', from_nw: 'POLYGON ((-1.268 7.196, -0.868 6.503,
      -4.332 4.503, -4.732 5.196, -1.268 7.196))', from_sw: 'POLYGON ((-0.868 -4.503, -1.268 -5.196, -4.732 -3.196,
      -4.332 -2.503, -0.868 -4.503))', to_e: 'POLYGON ((9 -1, 8 -1, 8 3, 9 3, 9 -1))', to_nw: 'POLYGON ((-5.732
      6.928, -6.232 7.794, -2.768 9.794, -2.268 8.928, -5.732 6.928))', to_sw: 'POLYGON ((-5.732 -4.928, -2.268
      -6.928, -2.768 -7.794, -6.232 -5.794, -5.732 -4.928))'}
model: {name: crowd, pace: laboratory}
duration: 600
groups:
- name: e
  table: crossing_120_a_2_from_e.csv
  source: from_e
  goal: to_nw
  speed: {mean: 1.4, sd: 0.2}
- name: nw
  table: crossing_120_a_2_from_nw.csv
  source: from_nw
  goal: to_e
  speed: {mean: 1.4, sd: 0.2}
- name: sw
  table: crossing_120_a_2_from_sw.csv
  source: from_sw
  goal: to_nw
  speed: {mean: 1.4, sd: 0.2}
measure:
  areas: {zone: 'POLYGON ((-2.321 1, -4.242 4.333, -0.77 6.34, 1.16 3.01, 5.01 3.003, 5.008 -1.006, 1.16 -1.01,
      -0.765 -4.34, -4.242 -2.333, -2.321 1))'}
