extends: ../underpass.yaml
reduced: true
fit: ../../fits/hall_quick.yaml
seeds: 4
variants: {crowd: {seeds: 2}, crowd_belts: {seeds: 2}}
