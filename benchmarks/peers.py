"""Time pedca, JuPedSim and FloorFieldModel in turns on one core. The arguments are the Pythons of those two."""

import sys
import tempfile
from statistics import median

import shapely
from bare_loop import bare_rate
from children import child, pin_to_one_core, saved, spread
from halls import HALL, STADIUM, scattered

ROUNDS, SECONDS, STEPS = 5, 20, 50


def measure(folder: str, jupedsim: str, floor_field_model: str) -> dict[str, list[dict]]:
    """Return each case's results by round. Compiling counts only in the first round's set-up."""
    hall, site = saved(HALL | {"duration": SECONDS}, folder), HALL["site"]
    positions = scattered(shapely.from_wkt(site["areas"]["hall"]), 1200, 0)
    room = {"walkable": site["walkable"], "exits": [site["areas"]["out"]], "positions": positions, "seconds": SECONDS}
    ours = {
        f"`crowd`, hall, `{pace}`": {"scenario": hall, "seeds": 60, "changes": {"model.pace": pace}}
        for pace in ("design", "drill", "laboratory")
    } | {
        "`force`, hall": {"scenario": hall, "seeds": 100, "changes": {"model.name": "force"}},
        "`floor_field`, hall": {"scenario": hall, "seeds": 100, "changes": {"model.name": "floor_field"}},
        "`floor_field`, stadium": {"scenario": str(STADIUM), "seeds": 1},
    }
    rounds: dict[str, list[dict]] = {}
    for _ in range(ROUNDS):
        this_round = {name: child("pedca_case.py", task) for name, task in ours.items()}
        for name, step in (("JuPedSim, defaults", 0.01), ("JuPedSim, steps of 0.05 s", 0.05)):
            this_round[name] = child("jupedsim_case.py", room | {"step": step}, jupedsim)
        for name, saves in (("FloorFieldModel, defaults", True), ("FloorFieldModel, without its database", False)):
            this_round[name] = child(
                "floorfieldmodel_hall.py", {"people": 1200, "steps": STEPS, "saves": saves}, floor_field_model
            )
        this_round["the bare loop"] = {"set_up": 0, "rate": bare_rate()}
        for name, result in this_round.items():
            rounds.setdefault(name, []).append(result)
    return rounds


def rates(name: str, results: list[dict]) -> list[float]:
    unit = "person_seconds" if "crowd" in name else "person_steps"
    return [each["rate"] if "rate" in each else each[unit] for each in results]


if __name__ == "__main__":
    pin_to_one_core()
    with tempfile.TemporaryDirectory() as scratch:
        results = measure(scratch, *sys.argv[1:])
    print("| case | set-up (s) | stepping, a second | against the peer's defaults |\n|---|---|---|---|")
    for case, own in results.items():
        peer = "JuPedSim, defaults" if "crowd" in case or "JuPedSim" in case else "FloorFieldModel, defaults"
        ratios = (ours / theirs for ours, theirs in zip(rates(case, own), rates(peer, results[peer]), strict=True))
        unit = "person-seconds" if "JuPedSim" in peer else "updates"
        cells = [
            f"{case} {own[0].get('version', '')}".strip(),
            f"{median(each['set_up'] for each in own):.1f}",
            f"{float(f'{median(rates(case, own)):.3g}'):,.0f} {unit}",
            spread(ratios),
        ]
        print(f"| {' | '.join(cells)} |")
