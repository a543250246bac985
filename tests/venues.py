"""Scenarios with gates, escalators and lifts."""

import numpy as np


def box(*corners):
    return {"box": list(corners)}


def gate_line(lanes=1, width=0.6, depth=1.2, count=60, group=None, **gate):
    """A room, a wall at x = 10 with gates `g0`, `g1`, ... that are 1.4 m apart, and the way out to the east."""
    middles = 4 + 1.4 * (np.arange(lanes) - (lanes - 1) / 2)
    edges = [0, *np.column_stack([middles - width / 2, middles + width / 2]).ravel().tolist(), 8]
    gates = {f"g{lane}": box(10, edges[2 * lane + 1], 10 + depth, edges[2 * lane + 2]) for lane in range(lanes)}
    areas = {"room": box(0, 0, 9, 8), "west": box(0, 0, 1, 8), "beyond": box(12, 0, 14, 8), "out": box(15, 0, 16, 8)}
    walls = [box(10, low, 10 + depth, high) for low, high in zip(edges[::2], edges[1::2], strict=True)]
    group = {"count": count, "start": "room", "goal": "out"} | (group or {})
    return {
        "site": {"walkable": box(0, 0, 16, 8), "obstacles": walls, "areas": areas | gates},
        "groups": [{key: value for key, value in group.items() if value is not None}],
        "gates": [{"area": list(gates)} | gate] if gate else [],
        "measure": {"lines": {"mouth": {"line": [[10, 0], [10, 8]]}}},
    }


def flight(name, south, north, **keys):
    """It rises 6 m eastward, at 30 degrees."""
    ends = {"bottom": ("low", 12), "top": ("high", 22.4)}
    return {end: {"floor": floor, "edge": [[x, south], [x, north]]} for end, (floor, x) in ends.items()} | {
        "name": name,
        **keys,
    }


def two_levels(*stairs, upward=True, count=100, group=None, **site):
    """Two halls, 10.4 m apart, whose flights lie between. A lift at (5, 10) reaches both."""
    upper = [[22.4, 0], [34, 0], [34, 12], [3, 12], [3, 9], [22.4, 9]]
    floors = {
        "low": {
            "level": 0,
            "walkable": box(0, 0, 12, 10),
            "areas": {"lobby": box(0, 0, 9, 10), "west": box(0, 0, 1, 10)},
        },
        "high": {"level": 6, "walkable": upper, "areas": {"hall": box(25, 0, 33, 9), "east": box(33, 0, 34, 12)}},
    }
    ends = {"start": "lobby", "goal": "east"} if upward else {"start": "hall", "goal": "west"}
    lines = {"foot": ("low", 11.99), "head": ("high", 22.41)}
    return {
        "site": {"floors": floors, "stairs": list(stairs)} | site,
        "groups": [{"count": count} | ends | (group or {})],
        "measure": {
            "lines": {name: {"floor": floor, "line": [[x, 0], [x, 8.9]]} for name, (floor, x) in lines.items()}
        },
    }


def tower(storeys=1, rise=10, count=60, group=None, stairwell=False, **lift):
    """Floors of 12 x 10 m, with a lift in the east wall. Everyone leaves at the west of the ground floor."""
    plan = {"walkable": box(0, 0, 12, 10)}
    floors = {
        "ground": plan | {"level": 0, "areas": {"out": box(0, 0, 1, 10)}},
        "upper": plan | {"level": rise, "repeat": storeys, "rise": rise, "areas": {"room": box(2, 0, 10, 10)}},
    }
    wells = {"stairwells": {"well": {"at": [6, 10], "width": 1.2}}} if stairwell else {}
    return {
        "site": {"floors": floors, "lifts": {"lift": {"at": [12, 5]} | lift}} | wells,
        "groups": [{"count": count, "start": "room", "goal": "out"} | (group or {})],
    }


def platform(alighting=60, boarding=40, **gate):
    """A train with three doors, which opens at 40 s and every 80 s. Those who board come from the west."""
    doors = {f"d{number}": {"at": [x, 6], "width": 1.4} for number, x in enumerate((8, 18, 28))}
    areas = {"train": box(0, 6.4, 36, 9), "aboard": box(0, 8, 36, 9), "west": box(0, 0, 1, 5.5)}
    cycle = {"open": 40, "closed": 40, "offset": 40}
    return {
        "site": {
            "walkable": box(0, 0, 36, 9),
            "obstacles": {"line": [[0, 6], [36, 6]]},
            "doors": doors,
            "areas": areas,
        },
        "groups": [
            {"name": "off", "count": alighting, "source": "train", "delay": 30, "goal": "west"},
            {"name": "on", "count": boarding, "source": "west", "rate": 2, "goal": "aboard"},
        ],
        "gates": [{"area": list(doors), "cycle": cycle, "out_first": True} | gate],
    }
