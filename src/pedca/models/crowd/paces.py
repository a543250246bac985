"""The kinds of crowd, each with the values that `make calibrate` fitted for it."""

PACE_MEANINGS = {
    "drill": "ordinary people leaving a building",
    "design": "doors and stairs as in the SFPE hand calculation",
    "laboratory": "young, fit and ready people",
}
LABORATORY = {
    "time_gap": 0.997,
    "acceleration": 4.128,
    "depth": 0.432,
    "width": 0.384,
    "wall_gap": 0.105,
    "straightness": 5.758,
    "spreading": 1.197,
    "tolerance": 0.586,
    "keep_right": 0.798,
    "veering": 0.295,
    "hurry": -0.2,
    "wide_hurry": 2.832,
    "reach": 2.933,
    "densest": 3.156,
    "openness": 1.631,
    "passing_speed": 0.408,
    "swap_time": 1.282,
    "push_speed": 0.675,
    # These two are set by hand. No measured run has stairs.
    "shy_distance": 0.3,
    "stairs_hurry": 2.0,
}
DRILL = LABORATORY | {
    "shy_distance": 0.52,  # by hand: with less, a narrow stair carries too many beside a wide one
    "time_gap": 0.792,
    "acceleration": 0.609,
    "depth": 0.48,
    "width": 0.371,
    "wall_gap": 0.158,
    "straightness": 2.367,
    "spreading": 1.996,
    "tolerance": 0.824,
    "veering": 0.245,
    "hurry": -0.522,
    "wide_hurry": 0.036,
    "reach": 1.262,
    "densest": 3.14,
    "openness": 2.754,
    "passing_speed": 0.397,
    "swap_time": 2.318,
    "stairs_hurry": 2.733,
}
DESIGN = DRILL | {
    "time_gap": 0.601,
    "acceleration": 1.04,
    "hurry": -0.252,
}
PACES = {"drill": DRILL, "design": DESIGN, "laboratory": LABORATORY}
