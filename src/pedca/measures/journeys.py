"""This measure tells how long people's journeys take, and how much of that time they lose."""

import numpy as np

from pedca.arrays import Array, Floats, Ints
from pedca.measures.measure import BY_PERSON, EndedRun, Measure, Results, Rows, Total, Variable

ARROW = " -> "
TIMES = {"journey_time": "journey time", "time_lost": "time lost"}


def pair_name(origin: str, goal: str) -> str:
    return f"{origin}{ARROW}{goal}"


def journeys_made(origin: Ints, goal: Ints, goals: int) -> tuple[Ints, list[int]]:
    """Return each person's origin and goal as one number, and the distinct numbers in ascending order."""
    codes = origin.astype(np.int64) * goals + goal
    return codes, np.bincount(codes).nonzero()[0].tolist()


def _means(values: Floats, codes: Ints, count: int) -> Floats:
    """A NaN among a code's values makes its mean NaN, since those who do not arrive are mostly the slowest."""
    people = np.bincount(codes, minlength=count)
    return np.bincount(codes, values, count) / np.where(people, people, np.nan)


def _derive(arrays: dict[str, Array], run: EndedRun) -> dict[str, Array]:
    origins, goals, pairs = arrays["origin_names"], arrays["goal_names"], arrays["pair"].tolist()
    numbers = {pair: number for number, pair in enumerate(pairs)}
    codes, made = journeys_made(arrays["origin"], arrays["goal"], len(goals))
    names = (pair_name(origins[code // len(goals)], goals[code % len(goals)]) for code in made)
    pair = np.array([numbers.get(name, len(pairs)) for name in names])[np.array(made).searchsorted(codes)]
    is_left = np.isnan(arrays["exit_time"])
    people, left = (np.bincount(codes, minlength=len(pairs) + 1)[:-1] for codes in (pair, pair[is_left]))
    # Someone who had yet to settle on a goal could have made any of the pairs from their origin.
    undecided = np.bincount(arrays["origin"][is_left & (pair == len(pairs))], minlength=len(origins))
    for origin in np.flatnonzero(undecided):
        left += undecided[origin] * np.char.startswith(arrays["pair"], pair_name(origins[origin], ""))
    groups = len(arrays["group_names"])
    results: dict[str, Array] = {"pair_people": people, "pair_unfinished": left}
    results["group_people"] = np.bincount(arrays["group"], minlength=groups)
    results["group_unfinished"] = np.bincount(arrays["group"][is_left], minlength=groups)
    for name in TIMES:
        results[f"pair_{name}"] = np.where(left, np.nan, _means(arrays[name], pair, len(pairs) + 1)[:-1])
        results[f"group_{name}"] = _means(arrays[name], arrays["group"], groups)
    return results


def _rows(results: Results) -> Rows:
    if np.count_nonzero(results.get("pair_people", 0)) < 2:
        return []
    means = {words: np.mean(np.asarray(results[name])) for name, words in TIMES.items()}
    return [(words, f"{mean:,.1f} s on average") for words, mean in means.items() if np.isfinite(mean)]


VARIABLES = {
    "origin": Variable(BY_PERSON, "1", "their group's start or source; its name if it has positions or over 3 areas"),
    "journey_time": Variable(BY_PERSON, "s", "from when they were due to enter or start until they arrived, or NaN"),
    "time_lost": Variable(BY_PERSON, "s", "how much later they arrived than they would have unhindered (crowd)"),
    "pair": Variable(("pair",), "1", "an origin and a goal"),
}
TOTALS = {}
for _kind, _axis in (("group", "group_name"), ("pair", "pair")):
    for _name, _words in TIMES.items():
        VARIABLES[f"{_kind}_{_name}"] = _mean = Variable((_axis,), "s", f"mean {_name}; NaN unless all arrived")
        TOTALS[f"{_kind}_{_name}"] = Total(f"the mean {_words} of the {_kind}", _mean)
        TOTALS[f"mean_{_name}"] = Total(
            f"the mean {_words}",
            Variable((), "s", f"everyone's mean {_name}; NaN unless all arrived"),
            lambda results, name=_name: np.mean(results.get(name, np.nan)),  # type: ignore[misc]
        )
    for _name, _words in (("people", "people"), ("unfinished", "unfinished journeys")):
        VARIABLES[f"{_kind}_{_name}"] = _count = Variable((_axis,), "1", f"the {_kind}'s {_words}")
        TOTALS[f"{_kind}_{_name}"] = Total(f"the number of {_words} of the {_kind}", _count)
MEASURE = Measure(VARIABLES, TOTALS, derive=_derive, rows=_rows)
