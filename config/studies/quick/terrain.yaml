extends: ../terrain.yaml
reduced: true
seeds: 5
synthetic_surveys: 5
survey: ../../../data/raw/survey/synthetic.csv
