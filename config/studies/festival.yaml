title: A festival
description: >
  An invented festival, as an example: 5,000 people pass 16 search lanes, watch a show, and leave by four exits when it
  ends at 1,260 s. Where and when is it dangerous, if the crowd is calm, if the 600 fans who come first push toward the
  stage, or if the exits are 1.5 m wide and not 3.5 m? Who pushes is an assumption, and no measured festival was checked.
  Each case has only two seeds, which show a danger that is always there and may miss a rare one.
scenario: ../scenarios/festival.yaml
seeds: 2
variants:
  calm: {}
  fans_push: {groups.fans.push: 0.5}
  narrow_exits: {site.doors.west.width: 1.5, site.doors.east.width: 1.5}
