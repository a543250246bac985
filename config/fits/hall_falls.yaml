extends: hall.yaml
set: {model.fall_area: front}
unknowns:
  fall_time: [0.33, 40]
