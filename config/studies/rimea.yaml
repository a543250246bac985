title: The RiMEA tests
description: >
  The 16 verification tests of the German guideline for evacuation analysis, version 4.1.1, on the crowd model. Their
  set-ups come from two public implementations, not from the guideline itself, and this is no certification. The
  results and maps below the tests are those of test 9.
paper: rimea
scenario: ../scenarios/rimea_9.yaml  # its model, pace and parameters serve all the tests
seeds: 10
variants:
  four_doors: {}
  two_doors: {gates: [{area: north, open: []}]}
