"""Scenarios whose fire is a table, and what people do in them."""

import numpy as np
import pandas as pd
from venues import box

import pedca
from pedca.studies.execution.trials import scenario_from


def with_fire(folder, data, *rows, **keys):
    """Each row is an area, a time and a mapping of the air there, or a number for its extinction coefficient."""
    air = [
        {"area": area, "time": time} | (values if isinstance(values, dict) else {"extinction": values})
        for area, time, values in rows
    ]
    pd.DataFrame(air).to_csv(path := folder / "fire.csv", index=False)
    return scenario_from(data | {"fire": {"file": str(path)} | keys})


def burn(folder, data, *rows, seed=0, **keys):
    return pedca.simulate(with_fire(folder, data, *rows, **keys), seed, trajectories=True)


def corridor(length=60, width=3, **group):
    """It has an exit at each end, and stretches `s0`, `s1` and so on of 5 m. People start nearer to the west."""
    areas = {f"s{index}": box(5 * index, 0, 5 * index + 5, width) for index in range(length // 5)}
    areas |= {"west": box(0, 0, 1, width), "east": box(length - 1, 0, length, width)}
    group = {"count": 12, "start": "s5", "goal": ["west", "east"]} | group
    return {
        "site": {"walkable": box(0, 0, length, width), "areas": areas},
        "groups": [{key: value for key, value in group.items() if value is not None}],
    }


def one_at(x, y=1.5, **keys):
    return {"count": None, "start": None, "positions": [[x, y]], "speed": 1.25} | keys


def track(run, person=0):
    return run.track_x.values[run.track_person.values == person], run.track_y.values[run.track_person.values == person]


def reversals(x, least=1.5):
    """How often someone walks back by more than `least`."""
    count, heading, farthest = 0, 0, x[0]
    for now in x:
        if (now - farthest) * heading > 0:
            farthest = now
        elif abs(now - farthest) > least:
            count, heading, farthest = count + bool(heading), np.sign(now - farthest), now
    return count
