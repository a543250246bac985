title: An office of three storeys
description: >
  An invented building, as an example: 284 people, most of them in a canteen at the west end of the top floor. How long
  do they take, what is gained if they weigh the queues, and what if a stair is lost?
scenario: ../scenarios/building.yaml
seeds: 100  # an interval for the 95th percentile needs at least 72
variants:
  nearest: {}
  quickest: {groups.staff.choose: quickest, groups.diners.choose: quickest}
  west_stair_lost: {gates: [{area: [west_2, west_4], open: []}]}
