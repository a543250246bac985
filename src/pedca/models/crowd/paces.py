"""The kinds of crowd, each with the values that `make calibrate` fitted for it."""

PACE_MEANINGS = {
    "drill": "ordinary people leaving a building",
    "design": "doors and stairs as in the SFPE hand calculation",
    "laboratory": "young, fit and ready people",
}
LABORATORY = {
    "time_gap": 0.883,
    "acceleration": 4.165,
    "depth": 0.527,
    "width": 0.276,
    "jam": 2.516,
    "easing": 1.357,
    "wall_gap": 0.135,
    "straightness": 0.93,
    "spreading": 1.99,
    "tolerance": 0.61,
    "oncoming_width": 0.282,
    "closing": 1.531,
    "keep_right": 0.978,
    "veering": 0.27,
    "confinement": 1.741,
    "hurry": -0.581,
    "wide_hurry": 2.911,
    "reach": 2.461,
    "packing": 0.253,
    "shy_distance": 0.3,
    # No measured run has stairs or a long queue, so these two are set by hand.
    "stairs_hurry": 2.0,  # about 1.15 people per m and s, between Fruin's flow and that of Burghardt et al.
    "densest": 4.0,
}
DRILL = LABORATORY | {
    "shy_distance": 0.42,  # by hand: with less, slow people clog at the jambs, and flow varies with the door's angle
    "time_gap": 1.027,
    "acceleration": 0.384,
    "width": 0.319,
    "jam": 2.84,
    "confinement": 0.616,
    "hurry": -0.307,
    "wide_hurry": 0.039,
    "reach": 1.234,
    "packing": 0.191,
    "densest": 3.498,
    "stairs_hurry": 2.722,
}
DESIGN = DRILL | {
    "time_gap": 0.843,
    "acceleration": 0.606,
    "hurry": -0.218,
}
PACES = {"drill": DRILL, "design": DESIGN, "laboratory": LABORATORY}
