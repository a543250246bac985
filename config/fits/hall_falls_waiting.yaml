extends: hall_falls.yaml
set: {model.patience: 1000000}
