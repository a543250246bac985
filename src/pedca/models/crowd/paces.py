"""Each kind of crowd has the values that `make calibrate` fitted for it."""

PACE_MEANINGS = {
    "drill": "ordinary people leaving a building",
    "design": "doors and stairs as in the SFPE hand calculation",
    "laboratory": "young, fit and ready people",
}
LABORATORY = {
    "time_gap": 0.981,
    "acceleration": 4.655,
    "depth": 0.408,
    "width": 0.369,
    "wall_gap": 0.105,
    "straightness": 8.04,
    "spreading": 0.688,
    "tolerance": 0.77,
    "keep_right": 0.727,
    "veering": 0.366,
    "hurry": -0.358,
    "wide_hurry": 2.593,
    "reach": 2.233,
    "densest": 3.449,
    "openness": 2.835,
    "confinement": 0.297,
    "passing_speed": 0.518,
    "swap_time": 0.914,
    "push_speed": 0.68,
    # These two are set by hand. No measured run has stairs.
    "shy_distance": 0.3,
    "stairs_hurry": 2.0,
}
DRILL = LABORATORY | {
    "shy_distance": 0.45,  # This is set by hand. With more, a floor gets too small a share as it merges with a stair.
    "time_gap": 0.942,
    "acceleration": 0.826,
    "depth": 0.427,
    "width": 0.367,
    "wall_gap": 0.128,
    "straightness": 5.584,
    "spreading": 2.889,
    "tolerance": 1.47,
    "veering": 0.212,
    "hurry": -0.762,
    "wide_hurry": 0.256,
    "reach": 1.96,
    "densest": 3.169,
    "openness": 4.68,
    "confinement": 0.978,
    "passing_speed": 0.334,
    "swap_time": 2.781,
    "push_speed": 0.594,
    "stairs_hurry": 2.964,
}
DESIGN = DRILL | {
    "time_gap": 0.812,
    "acceleration": 1.194,
    "hurry": -0.388,
}
PACES = {"drill": DRILL, "design": DESIGN, "laboratory": LABORATORY}
