site:
  walkable: [[0, 0], [44, 0], [44, 9], [43, 9], [43, 8], [0, 8]]
  obstacles: [{box: [6, 0, 6.2, 3.6]}, {box: [6, 4.4, 6.2, 8]}, {box: [12, 0, 32, 8]}, {box: [32, 3, 44, 8]}]
  areas: {left: {box: [1, 0, 5, 8]}, right: {box: [7, 0, 11, 8]}, west: {box: [0, 0, 0.5, 8]}, east: {box: [11.5, 0, 12, 8]}}
groups: [{count: 50, start: left, goal: east}, {count: 50, start: right, goal: west}]
duration: 900
