extends: ../doors.yaml
reduced: true
seeds: 4
