"""Set the flows of pedca and JuPedSim side by side in a two-way corridor. The argument is JuPedSim's Python."""

import sys
import warnings

from children import child, spread

import pedca

LENGTH, WIDTH, ENTRANCE, WINDOW = 30, 4, 4, (40, 100)  # People leave where the other stream's entrance begins.
DEMANDS, SEEDS = (0.5, 0.9, 1.3), range(3)  # A demand is in people/(m s), summed over both directions.
THEIR_MODELS = {"speed model": "CollisionFreeSpeedModel", "anticipation model": "AnticipationVelocityModel"}


def strip(west: float, east: float) -> dict:
    return {"box": [west, 0, east, WIDTH]}


def ours(pace: str, demand: float, seed: int) -> float:
    areas = {"west": strip(0, ENTRANCE), "east": strip(LENGTH - ENTRANCE, LENGTH)}
    stream = {"count": round(demand * WIDTH / 2 * WINDOW[1]), "rate": demand * WIDTH / 2}
    data = {
        "site": {"walkable": strip(0, LENGTH), "areas": areas},
        "groups": [stream | {"source": "west", "goal": "east"}, stream | {"source": "east", "goal": "west"}],
        "measure": {"lines": {"middle": {"line": [[LENGTH / 2, 0], [LENGTH / 2, WIDTH]]}}},
        "model": {"pace": pace},
        "duration": WINDOW[1],
    }
    crossed = pedca.simulate(pedca.load_scenario(data), seed).crossing_time
    return int((crossed >= WINDOW[0]).sum()) / (WINDOW[1] - WINDOW[0]) / WIDTH


def theirs(model: str, demand: float, seed: int) -> float:
    task = {"length": LENGTH, "width": WIDTH, "entrance": ENTRANCE, "window": WINDOW}
    return child("jupedsim_corridor.py", task | {"model": model, "demand": demand, "seed": seed}, sys.argv[1])["flow"]


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # These runs are cut short, and the laboratory pace warns that it is optimistic.
    cases = {f"`crowd`, `{pace}`": (ours, pace) for pace in ("drill", "laboratory")}
    cases |= {f"JuPedSim, {name}": (theirs, model) for name, model in THEIR_MODELS.items()}
    print(f"| flow at a demand of | {' | '.join(map(str, DEMANDS))} |\n" + "|---" * (1 + len(DEMANDS)) + "|")
    for name, (flow, model) in cases.items():
        cells = (spread((flow(model, demand, seed) for seed in SEEDS), 2) for demand in DEMANDS)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
