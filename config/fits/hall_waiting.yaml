extends: hall.yaml
set: {model.patience: 1000000}
