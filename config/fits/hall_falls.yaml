extends: hall.yaml
set: {model.fall_area: front}
targets: {speed: 9, casualties: 3}  # falls can reach all three, so the two that are harder to meet weigh more
unknowns:
  fall_time: [0.33, 12]  # longer falls all stop the door dead, so a search finds no slope there
seeds: [1000, 1001, 1002, 1003, 1004]  # when the first person falls varies much from run to run
generations: 30
