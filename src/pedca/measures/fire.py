"""This measure tells what a fire did to people, and by how much they left each place before it became untenable."""

from typing import Any

import numpy as np

from pedca.arrays import Array
from pedca.measures.measure import BY_PERSON, BY_TILE, EndedRun, Measure, Results, Rows, Total, Variable, known
from pedca.measures.places import place_of

LATER_THAN_THE_DATA, NEVER_CLEAR = "later than the data", "never clear"
INFINITE_MARGINS = {np.inf: LATER_THAN_THE_DATA, -np.inf: NEVER_CLEAR}
OUTLASTS_THE_DATA = (
    "people are still on the site after the fire's last frame. Its last values hold from then on, so the margin and "
    "the doses may be too hopeful."
)
TOO_LATE = "people are still in places that have become untenable."
WITHIN_A_FRAME = "the least margin is under the time between two frames of the fire, so it may in truth be negative."
DOSES = ("gas", "heat")
EFFECTS = {"slowed": "slowed", "turned": "turned back", "alerted": "alerted", "incapacitated": "incapacitated"}
_UNKNOWN = "NaN if the fire has no data for it"
VARIABLES = {
    "gas_dose": Variable(BY_PERSON, "1", f"their dose of asphyxiant gases, which incapacitates at 1; {_UNKNOWN}"),
    "heat_dose": Variable(BY_PERSON, "1", f"their dose of convected heat, which incapacitates at 1; {_UNKNOWN}"),
    "time_in_smoke": Variable(BY_PERSON, "s", f"their time below the visibility limit; {_UNKNOWN}"),
    "incapacitated_time": Variable(BY_PERSON, "s", "when a dose stopped them for good; NaN if none did"),
    "slowed_by_smoke": Variable(BY_PERSON, "1", "1 if smoke took over 5% off their free speed"),
    "alerted_by_smoke": Variable(BY_PERSON, "1", "1 if smoke ended their pre-movement time"),
    "turned_by_smoke": Variable(BY_PERSON, "1", "1 if they took another way because of smoke"),
    "available_time": Variable(
        BY_TILE, "s", "when any of the tile first reaches a limit; infinite if later than the data"
    ),
    "time_margin": Variable(BY_TILE, "s", "available_time less clear_time; minus infinity if the tile is never clear"),
    "least_margin": Variable((), "s", "the least time_margin of a tile that was used; infinite if later than the data"),
    "failing_area": Variable((), "m2", "the area of the tiles that were used after they became untenable"),
    "fire_data_end": Variable((), "s", "the time of the fire's last frame; infinite for a table"),
    "fire_frame_gap": Variable((), "s", "the longest time between two of the fire's frames; 0 for a table"),
    "smoke_time": Variable(("smoke_time",), "s", "from when a frame of smoke holds"),
    "smoke": Variable(
        ("smoke_time", *BY_TILE), "m-1", "the tile's highest extinction coefficient, kept with trajectories"
    ),
}


def margins(available: Array, clear: Array) -> Array:
    """Return the margin of each tile, which is NaN where nobody can walk."""
    is_never_clear = np.isinf(clear)
    return np.where(is_never_clear, -np.inf, available - np.where(is_never_clear, 0, clear)).astype(np.float32)


def margin_text(margin: float) -> str:
    return "unknown" if np.isnan(margin) else INFINITE_MARGINS.get(margin, f"{margin:+,.1f} s")


def margin_as_json(margin: float) -> float | str | None:
    """JSON has neither infinity nor NaN."""
    return INFINITE_MARGINS.get(margin, known(round(margin, 3)))


def _derive(arrays: dict[str, Array], run: EndedRun) -> dict[str, Array]:
    if "available_time" not in arrays:
        return {}
    margin, is_used = margins(arrays["available_time"], arrays["clear_time"]), arrays["clear_time"] > 0
    sizes = run.tiling.spread(run.tiling.cells * run.lattice.cell**2)
    # Those who are left at a time limit or in a gridlock might yet have met the smoke, or got out before it.
    is_known = not np.isnan(arrays["exit_time"]).any() or not np.isnan(arrays["incapacitated_time"]).all()
    return {
        "time_margin": margin,
        "least_margin": np.array(float(margin[is_used].min(initial=np.inf)) if is_known else np.nan).round(3),
        "failing_area": np.array(float(sizes[is_used & (margin < 0)].sum()) if is_known else np.nan).round(3),
    }


def least_margin_at(results: Results) -> dict[str, Any]:
    """Return the place of the used tile with the least margin."""
    margin = np.where(np.asarray(results["clear_time"]) > 0, np.asarray(results["time_margin"]), np.inf)
    *floor, row, column = np.unravel_index(margin.argmin(), margin.shape)
    place = {"x": float(np.asarray(results["x"])[column]), "y": float(np.asarray(results["y"])[row])}
    return place | {"floor": str(np.asarray(results["floor"])[floor[0]]) if floor else None}


def _count(name: str, words: str) -> Total:
    def value(results: Results) -> int:
        return int(np.count_nonzero(np.nan_to_num(np.asarray(results[name]))))

    return Total(f"the number {words}", Variable((), "1", f"people {words}"), value, needs=name)


def _highest(name: str, words: str) -> Total:
    variable = Variable((), VARIABLES[name].units, f"the highest {name} of any person")
    return Total(words, variable, lambda results: float(np.asarray(results[name]).max()), needs=name)


TOTALS = {
    "least_margin": Total("the least margin", VARIABLES["least_margin"], needs="least_margin"),
    "failing_area": Total("the area that fails", VARIABLES["failing_area"], needs="failing_area"),
    "highest_gas_dose": _highest("gas_dose", "the highest gas dose"),
    "highest_heat_dose": _highest("heat_dose", "the highest heat dose"),
    "longest_time_in_smoke": _highest("time_in_smoke", "the longest time in smoke"),
    "people_in_smoke": _count("time_in_smoke", "who were in smoke"),
    "people_slowed": _count("slowed_by_smoke", "slowed by smoke"),
    "people_turned": _count("turned_by_smoke", "turned back by smoke"),
    "people_alerted": _count("alerted_by_smoke", "alerted by smoke"),
    "people_incapacitated": _count("incapacitated_time", "incapacitated"),
}
# A study needs these totals to give its runs' warnings.
_OF_THE_DATA = {
    "fire_frame_gap": Total("the time between the fire's frames", VARIABLES["fire_frame_gap"], needs="fire_frame_gap"),
    "time_after_fire_data": Total(
        "the time after the fire's data",
        Variable((), "s", "how long the run went on after the fire's last frame"),
        lambda results: max(float(np.asarray(results["time"])[-1]) - float(results["fire_data_end"]), 0.0),
        needs="fire_data_end",
    ),
}


def _totals(results: Results) -> dict[str, Any]:
    return {name: total.value(results) if total.value else float(results[name]) for name, total in TOTALS.items()}


def _margin_in_words(results: Results) -> str:
    least = float(results["least_margin"])
    if np.isnan(least):
        return "unknown, since not everyone got out"
    if least == np.inf:
        return f"{LATER_THAN_THE_DATA}: no place that people used reaches a limit"
    amount = "none" if least == -np.inf else f"{least:+,.1f} s"
    fails = f"; {float(results['failing_area']):,.1f} m² fail" if least < 0 else ""
    return f"{amount}, at {place_of(least_margin_at(results))}{fails}"


def _rows(results: Results) -> Rows:
    if "least_margin" not in results:
        return []
    totals = _totals(results)
    gas, heat = ("unknown" if np.isnan(dose := totals[f"highest_{kind}_dose"]) else f"{dose:.3f}" for kind in DOSES)
    did = ", ".join(f"{totals[f'people_{name}']:,} {words}" for name, words in EFFECTS.items())
    longest = totals["longest_time_in_smoke"]
    in_smoke = f"{totals['people_in_smoke']:,} of the people" + f", for up to {longest:,.1f} s" * bool(longest)
    return [
        ("least margin", _margin_in_words(results)),
        ("highest dose", f"gas {gas}, heat {heat}"),
        ("in smoke", "unknown" if np.isnan(longest) else in_smoke),
        ("the smoke", did),
    ]


def _summary(results: Results) -> dict[str, Any]:
    if "least_margin" not in results:
        return {}
    totals = {name: known(value) for name, value in _totals(results).items()}
    return {"fire": totals | {"least_margin": margin_as_json(float(results["least_margin"]))}}


def _warnings(results: Results) -> list[str]:
    if "least_margin" not in results:
        return []
    least, end, gap = (float(results[name]) for name in ("least_margin", "fire_data_end", "fire_frame_gap"))
    warnings = []
    if (lasts := float(np.asarray(results["time"])[-1])) > end:
        warnings.append(f"{OUTLASTS_THE_DATA} The data end at {end:g} s, and the run at {lasts:g} s.")
    if -np.inf < least < 0:
        place = place_of(least_margin_at(results))
        warnings.append(f"{TOO_LATE} The last leaves {place} {-least:,.1f} s late.")
    elif 0 <= least < gap:
        warnings.append(f"{WITHIN_A_FRAME} It is {least:.1f} s, and they are up to {gap:.1f} s apart.")
    return warnings


def warnings_of_totals(totals: Results) -> list[str]:
    """Return what any run of a study warns of."""
    if "least_margin" not in totals:
        return []
    least = totals["least_margin"]
    applies = {
        OUTLASTS_THE_DATA: totals["time_after_fire_data"] > 0,
        TOO_LATE: least < 0,
        WITHIN_A_FRAME: (least >= 0) & (least < totals["fire_frame_gap"]),
    }
    return [f"in one run or more, {warning}" for warning, by_run in applies.items() if by_run.any()]


MEASURE = Measure(VARIABLES, TOTALS | _OF_THE_DATA, derive=_derive, warnings=_warnings, rows=_rows, summary=_summary)
