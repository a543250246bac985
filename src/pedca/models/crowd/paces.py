"""The kinds of crowd, each with the values that `make calibrate` fitted for it."""

PACE_MEANINGS = {
    "drill": "ordinary people leaving a building",
    "design": "doors and stairs as in the SFPE hand calculation",
    "laboratory": "young, fit and ready people",
}
LABORATORY = {
    "time_gap": 0.979,
    "acceleration": 4.689,
    "depth": 0.415,
    "width": 0.364,
    "wall_gap": 0.104,
    "straightness": 7.033,
    "spreading": 0.711,
    "tolerance": 0.711,
    "keep_right": 0.781,
    "veering": 0.348,
    "hurry": -0.395,
    "wide_hurry": 2.46,
    "reach": 2.308,
    "densest": 3.339,
    "openness": 2.778,
    "confinement": 0.263,
    "passing_speed": 0.501,
    "swap_time": 0.896,
    "push_speed": 0.739,
    # These two are set by hand. No measured run has stairs.
    "shy_distance": 0.3,
    "stairs_hurry": 2.0,
}
DRILL = LABORATORY | {
    "shy_distance": 0.45,  # by hand: with more, a floor gets too small a share as it merges with a stair
    "time_gap": 1.15,
    "acceleration": 0.808,
    "depth": 0.449,
    "width": 0.317,
    "wall_gap": 0.148,
    "straightness": 4.5,
    "spreading": 2.921,
    "tolerance": 1.45,
    "veering": 0.22,
    "hurry": -0.6,
    "wide_hurry": 0.0,
    "reach": 2.8,
    "densest": 3.7,
    "openness": 3.337,
    "confinement": 1.301,
    "passing_speed": 0.252,
    "swap_time": 2.683,
    "stairs_hurry": 2.928,
}
DESIGN = DRILL | {
    "time_gap": 0.806,
    "acceleration": 1.005,
    "hurry": 0.01,
}
PACES = {"drill": DRILL, "design": DESIGN, "laboratory": LABORATORY}
