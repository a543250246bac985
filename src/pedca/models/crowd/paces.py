"""The kinds of crowd, each with the values that `make calibrate` fitted for it."""

PACE_MEANINGS = {
    "drill": "ordinary people leaving a building",
    "design": "doors and stairs as in the SFPE hand calculation",
    "laboratory": "young, fit and ready people",
}
LABORATORY = {
    "time_gap": 0.986,
    "acceleration": 4.672,
    "depth": 0.404,
    "width": 0.372,
    "wall_gap": 0.106,
    "straightness": 7.819,
    "spreading": 0.7,
    "tolerance": 0.766,
    "keep_right": 0.737,
    "veering": 0.367,
    "hurry": -0.36,
    "wide_hurry": 2.561,
    "reach": 2.198,
    "densest": 3.399,
    "openness": 2.966,
    "confinement": 0.282,
    "passing_speed": 0.508,
    "swap_time": 0.954,
    "push_speed": 0.679,
    # These two are set by hand. No measured run has stairs.
    "shy_distance": 0.3,
    "stairs_hurry": 2.0,
}
DRILL = LABORATORY | {
    "shy_distance": 0.45,  # by hand: with more, a floor gets too small a share as it merges with a stair
    "time_gap": 0.969,
    "acceleration": 0.738,
    "depth": 0.431,
    "width": 0.339,
    "wall_gap": 0.128,
    "straightness": 5.923,
    "spreading": 2.897,
    "tolerance": 1.472,
    "veering": 0.223,
    "hurry": -0.74,
    "wide_hurry": 0.098,
    "reach": 1.456,
    "densest": 3.249,
    "openness": 4.176,
    "confinement": 1.158,
    "passing_speed": 0.328,
    "swap_time": 2.786,
    "stairs_hurry": 2.892,
}
DESIGN = DRILL | {
    "time_gap": 0.816,
    "acceleration": 1.193,
    "hurry": -0.45,
}
PACES = {"drill": DRILL, "design": DESIGN, "laboratory": LABORATORY}
