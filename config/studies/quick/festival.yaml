extends: ../festival.yaml
reduced: true
description: The festival with 800 people, and a show that ends at 300 s.
seeds: 1
set:
  groups.audience.rate: [[0, 2/s], [100 s, 0]]
  groups.audience.via.1.until: 300
  groups.fans.via.0.until: 300
  groups.fans.rate: 4/s
