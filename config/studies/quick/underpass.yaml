extends: ../underpass.yaml
reduced: true
seeds: 4
reading_seeds: 2
variants: {crowd: {seeds: 2}, crowd_belts: {seeds: 2}, pushing: {seeds: 1}, pushing_belts: {seeds: 1}}
fit: ../../fits/quick/hall_quick.yaml
readings:
  rules:
    choices:
      counted, endless wait: {fit: ../../fits/quick/hall_quick.yaml}
      falls: {fit: ../../fits/quick/hall_falls_quick.yaml}
      falls, endless wait: {fit: ../../fits/quick/hall_falls_quick.yaml}
