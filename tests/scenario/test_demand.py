import datetime

import numpy as np
import openpyxl
import pytest
import yaml
from sites import box, room

from pedca.errors import InputError
from pedca.scenario.demand.rounding import whole_people
from pedca.scenario.people.population import draw_population
from pedca.simulation.running import run_scenario
from pedca.studies.execution.trials import scenario_from

LIST = "from,to,count,start,end\nleft,out,6,0,60\nleft,out,12,60,90\nout,left,3,30,\n"
FORMS = {
    "units": (LIST.replace(",60,90", ",1 min,90 s"), {}),
    "other headings": (
        "Origin;Destination;Trips;Start (min);End (min)\nleft;out;6;0;1\nleft;out;12;1;1,5\nout;left;3;0,5;",
        {},
    ),
    "minutes and seconds": (
        "from,to,count,start (m:ss),end (m:ss)\nleft,out,6,0:00,1:00\nleft,out,12,1:00,1:30\nout,left,3,0:30,",
        {},
    ),
    "times of day": (
        "from,to,count,start,end\nleft,out,6,12:59,1:00 PM\nleft,out,12,13:00,13:00:30\nout,left,3,12:59:30,",
        {"clock": "12:59"},
    ),
}
MATRICES = [
    "from/to,left,out\nleft,-,5\nout,2,0\n",
    "Trips in the peak\n\n;left;out;Total\nleft;;5,0;5\nout;2;;2\nTotal;2;5;7\n",
    ",,left,out\n,left,,5\n,out,2,\n",
]
REFUSED = {
    "from,to,count\nleft,out,1\nleft,oot,2": r'trips.csv:3: .*"oot".*"out"',
    "from,to,count\nleft,out,many": 'trips.csv:2: count is "many"',
    "from,to,count\nleft,out,-1": "trips.csv:2: .*from 0",
    "from;to;count\nleft;out;1,200": "trips.csv:2: .*thousands",
    "from,to,count\nleft,out,3\nTotal,,3": "trips.csv:3: to is empty",
    "from,to\nleft,out": '"count" is missing',
    "from,to,count,time\nleft,out,3,60": 'trips.csv:1: the column "time" is not read',
    "from,to,count,start,end\nleft,out,3,08:00,08:15": "trips.csv:2: .*ambiguous",
    "from,to,count,start,end\nleft,out,3,0.3333,0.34375": "trips.csv:2: .*under a second",
    "from,to,count,start,end\nleft,out,3,60,30": "trips.csv:2: it ends 30 s",
    ",left,out\nleft,4,5\n": "trips.csv:2: .*to itself",
    ",left,out\nleft,0,5\nGesamtschule,3,0\n": "trips.csv:3: .*add up to 0",
    ",left,out\nleft,0,5,5\n": "trips.csv:2: to is empty",
    "from,to,count\nleft,out,0": "has no trips",
}


@pytest.fixture
def with_trips(tmp_path):
    def scenario(text, name="trips.csv", groups=(), **keys):
        if text is not None:
            (tmp_path / name).write_text(text, encoding="utf-8")
        demand = {"file": str(tmp_path / name)} | keys if keys else str(tmp_path / name)
        return scenario_from(room("crowd") | {"groups": list(groups), "demand": demand})

    return scenario


def due_by_group(scenario, seed=0):
    people = draw_population(scenario.groups, scenario.setup.model, scenario.room, seed)
    return {group.name: people.due[people.group == group.index] for group in scenario.groups}


def test_trips_come_in_their_periods_or_all_at_once(with_trips):
    due = due_by_group(with_trips(LIST))
    np.testing.assert_allclose(due["left -> out"], [*range(0, 60, 10), *np.arange(60, 90, 2.5)])
    np.testing.assert_allclose(due["out -> left at 30 s"], [30] * 3)


@pytest.mark.parametrize("form", FORMS)
def test_ways_to_write_a_list(with_trips, form):
    text, keys = FORMS[form]
    assert with_trips(text, "other.csv", **keys).spec.resolved() == with_trips(LIST).spec.resolved()


def test_a_workbook_with_times_of_day_needs_the_clock(with_trips, tmp_path):
    book = openpyxl.Workbook()
    for row in (["from", "to", "count", "start", "end"], ["left", "out", 3, datetime.time(8), datetime.time(8, 15)]):
        book.active.append(row)
    book.save(tmp_path / "trips.xlsx")
    np.testing.assert_allclose(
        due_by_group(with_trips(None, "trips.xlsx", clock="07:59"))["left -> out"], [60, 360, 660]
    )
    with pytest.raises(InputError, match="ambiguous"):
        with_trips(None, "trips.xlsx")


@pytest.mark.parametrize("text", MATRICES)
def test_ways_to_write_a_matrix(with_trips, text):
    due = due_by_group(with_trips(text, start=10, end="1 min", scale=2))
    assert {name: len(times) for name, times in due.items()} == {"left -> out": 10, "out -> left": 4}
    assert all(times.min() >= 10 and 45 < times.max() < 60 for times in due.values())


@pytest.mark.parametrize("text", REFUSED)
def test_a_bad_table_is_refused_with_its_line(with_trips, text):
    with pytest.raises(InputError, match=REFUSED[text]):
        with_trips(text)


def test_rounding_keeps_the_totals_of_origins_and_destinations():
    for counts in (np.full((12, 2), 0.5), np.random.default_rng(0).exponential(0.4, (20, 20))):
        origins, destinations = (list(map(str, side.ravel())) for side in np.indices(counts.shape))
        whole = whole_people(counts.ravel(), origins, destinations).reshape(counts.shape)
        assert whole.sum() == np.ceil(counts.sum())
        assert all(
            (abs(error) < 1).all() for error in (whole - counts, *((whole - counts).sum(axis) for axis in (0, 1)))
        )


def test_the_stored_scenario_reruns_without_its_table(with_trips, tmp_path):
    group = {"count": 2, "start": "left", "goal": "out"}
    scenario = with_trips(LIST + "out,left,0.4,5,12\n", groups=[group], arrivals="random", population="adults")
    assert tmp_path / "trips.csv" in scenario.spec.files().values()
    (tmp_path / "trips.csv").unlink()
    first, again = (
        run_scenario(each, 3) for each in (scenario, scenario_from(yaml.safe_load(scenario.spec.resolved())))
    )
    assert first.summary["people"] == 24
    np.testing.assert_array_equal(first.arrays["exit_time"], again.arrays["exit_time"])


def test_many_small_pairs_do_not_all_come_at_the_start(tmp_path):
    areas = {f"gate_{x}": box(x, 0, x + 1, 1) for x in range(10)}
    rows = [f"{origin},{goal},1,0,100" for origin in areas for goal in areas if origin != goal]
    (tmp_path / "trips.csv").write_text("\n".join(["from,to,count,start,end", *rows]))
    scenario = scenario_from(room(areas=areas) | {"groups": [], "demand": str(tmp_path / "trips.csv")})
    by_tenth = np.histogram(np.concatenate(list(due_by_group(scenario).values())), 10, (0, 100))[0]
    assert set(by_tenth) <= {8, 9, 10}
