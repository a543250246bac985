extends: ../underpass.yaml
reduced: true
seeds: 4
reading_seeds: 2
variants: {crowd: {seeds: 2}, crowd_belts: {seeds: 2}}
