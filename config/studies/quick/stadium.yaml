extends: ../stadium.yaml
reduced: true
set: {groups.0.count: 1500}
seeds: 3
