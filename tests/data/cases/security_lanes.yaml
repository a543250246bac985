# 300 people pass a winding queue, and then one of six checks of 10 s.
site:
  walkable: {box: [0, 0, 25, 12]}
  obstacles:
    - {line: [[5, 0], [5, 10.8]]}
    - {line: [[6.2, 1.2], [6.2, 12]]}
    - {line: [[7.4, 0], [7.4, 10.8]]}
    - {line: [[8.6, 1.2], [8.6, 12]]}
    - {line: [[9.8, 0], [9.8, 10.8]]}
    - {line: [[11, 1.2], [11, 12]]}
    - {line: [[12.2, 0], [12.2, 10.8]]}
    - {box: [18, 0, 21, 2]}
    - {box: [18, 2.8, 21, 3.4]}
    - {box: [18, 4.2, 21, 4.8]}
    - {box: [18, 5.6, 21, 6.2]}
    - {box: [18, 7, 21, 7.6]}
    - {box: [18, 8.4, 21, 9]}
    - {box: [18, 9.8, 21, 12]}
  areas:
    street: {box: [0, 0, 2, 12]}
    in: {box: [24, 0, 25, 12]}
    s0: {box: [19.2, 2, 19.8, 2.8]}
    s1: {box: [19.2, 3.4, 19.8, 4.2]}
    s2: {box: [19.2, 4.8, 19.8, 5.6]}
    s3: {box: [19.2, 6.2, 19.8, 7]}
    s4: {box: [19.2, 7.6, 19.8, 8.4]}
    s5: {box: [19.2, 9, 19.8, 9.8]}
groups:
  - {count: 300, source: street, rate: 1, goal: in}
gates:
  - {area: [s0, s1, s2, s3, s4, s5], service: 10}
duration: 1500
