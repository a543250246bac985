extends: ../stadium.yaml
reduced: true
set: {groups.0.count: 1500}
seeds: 3
variants:  # the author's own crowds stay whole
  as_coded: {seeds: 3}
  streets_open: {seeds: 3}
  signals: {seeds: 3}
  all_exits: {seeds: 3}
  as_coded_28654: {seeds: 1}
  as_coded_4: {seeds: 1}
  as_coded_7862: {seeds: 1}
  as_coded_7862_small: {seeds: 1}
