title: Friction at a door
scenario: room.yaml
sweep: {model.friction: [0, 0.3, 0.6]}
seeds: 10
