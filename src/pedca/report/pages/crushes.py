"""Say where and when a study's runs have crushes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from pedca.files.tables import write_table
from pedca.measures.crushes import UNRELIABLE
from pedca.measures.places import place_of
from pedca.report.captions import first_of
from pedca.report.figures.crushes import MOST_NUMBERED, crush_figures
from pedca.report.figures.maps import MOST_MAPS
from pedca.report.figures.saving import save_plot
from pedca.report.figures.theme import Table
from pedca.report.floors import areas_of, floors_of
from pedca.report.pages.summary import MOST_CASES, crushed
from pedca.studies.design.cases import Case
from pedca.studies.design.words import name_in_words
from pedca.studies.execution.results import StudyResults
from pedca.studies.statistics.crush_places import SAME_PLACE, CrushPlace

NO_PROOF = (
    "That does not prove safety: people push only if the scenario says so, nobody falls, and a rare crush may need "
    "more runs to show."
)
MOST_AREAS = 3
HEADER = ["Case", "Place", "Runs", "Begins at (s)", "Lasts (s)", "Highest density (people/m²)"]
CAPTION = (
    f"Crushes within {SAME_PLACE:g} m of a longer one count as one place, and each case lists up to {MOST_NUMBERED}. "
    "Ranges are over the runs that have a crush there. A crush may come and go, so its duration is a sum."
)


def _span(values: Sequence[float]) -> str:
    return " to ".join(dict.fromkeys(f"{value:,.0f}" for value in (min(values), max(values))))


def _runs(count: int) -> str:
    return "the only run" if count == 1 else f"any of {count:,} runs"


def _where(results: StudyResults, case: Case, place: CrushPlace) -> str:
    """Give the coordinates, and the smallest named area near them, which says more than a large one."""
    areas, point = areas_of(floors_of(results.site(case))[place.floor or ""]), shapely.Point(place.x, place.y)
    near = [name for name, area in areas.items() if area.distance(point) <= SAME_PLACE]
    nearest = min(near, key=lambda name: (round(areas[name].area), areas[name].distance(point)), default=None)
    return place_of(vars(place)) + (f', near "{name_in_words(nearest)}"' if nearest else "")


def _queue_too_long(results: StudyResults, case: Case) -> int:
    return int(results.of(case)["queued_too_long"].fillna(0).max())


def _without_a_crush(results: StudyResults, case: Case) -> str:
    """A dangerous layout can stay under the limit, so say how dense and how long its queues are."""
    runs = results.of(case)
    sentence = f'In "{results.title(case)}", there is no crush in {_runs(len(case.seeds))}.'
    if cut_short := int((runs["status"] != "complete").sum()):
        sentence += f" But {cut_short:,} ended with people left."
    if "density" in runs:
        highest = runs["density"].max(("seed", "time")).to_series().nlargest(MOST_AREAS)
        areas = [
            f'{density:.1f} people/m² in "{name_in_words(str(area))}"'
            for area, density in highest.items()
            if density > 0
        ]
        sentence += f" The density reaches {', and '.join(areas)}." * bool(areas)
    if np.isfinite(longest := float(runs["longest_queue_time"].max())):
        sentence += f" People queue for up to {longest / 60:,.1f} min."
    if too_long := _queue_too_long(results, case):
        sentence += f" That is too long for up to {too_long:,} of them, and such a crowd may start to push."
        sentence += "".join(f" The worst bottleneck is the {worst['name']}." for worst in results.bottlenecks(case)[:1])
    return sentence


def _with_a_crush(results: StudyResults, case: Case) -> str:
    worst, *others = places = results.crush_places(case)
    sentence = (
        f'In "{results.title(case)}", {crushed(results, case)}. The longest is at {_where(results, case, worst)}. '
        f"There it begins at {_span(worst.starts)} s and lasts {_span(worst.seconds)} s, with up to "
        f"{worst.density:.1f} people/m²."
    )
    if others:
        first = min(min(place.starts) for place in places)
        sentence += f" There are {len(places):,} places in all, and the first crush begins at {first:,.0f} s."
    return f"{sentence} {UNRELIABLE}"


def _table(results: StudyResults, cases: Sequence[Case], note: str) -> Table:
    rows = [
        [
            results.title(case),
            f"{number}: {_where(results, case, place)}",
            f"{place.runs:,} of {len(case.seeds):,}",
            _span(place.starts),
            _span(place.seconds),
            f"{place.density:.1f}",
        ]
        for case in cases
        for number, place in enumerate(results.crush_places(case)[:MOST_NUMBERED], 1)
    ]
    return Table("crush_places", "Where and when", CAPTION + note, HEADER, rows)


def crush_contents(results: StudyResults, folder: Path) -> dict[str, Any]:
    """Return the page's section on crushes, or for a study without any, one sentence."""
    cases, runs = results.study.cases, int((results.dataset["status"] != "not_run").sum())
    if not (dangerous := [case for case in cases if crushed(results, case)]):
        return {"crush_section": None, "no_crush": f"There is no crush in {_runs(runs)}. {NO_PROOF}"}
    ranked = [*dangerous, *(case for case in cases if not crushed(results, case))]
    told, note = first_of(ranked, MOST_CASES, "cases")
    mapped, map_note = first_of(ranked, MOST_MAPS, "cases")
    order = " Those with a crush come first."
    table = _table(results, told, note and note + order)
    write_table(folder / f"{table.name}.csv", table.header, table.rows)
    without = [
        (_without_a_crush(results, case), bool(_queue_too_long(results, case))) for case in told[len(dangerous) :]
    ]
    section = {
        "lead": f"{int((results.dataset['crushes'] > 0).sum()):,} of {runs:,} runs have a crush.",
        "warnings": [_with_a_crush(results, case) for case in told[: len(dangerous)]],
        "without": without,
        "caveat": NO_PROOF * bool(without),
        "table": vars(table),
        "figures": [save_plot(plot, folder) for plot in crush_figures(results, mapped, map_note and map_note + order)],
    }
    return {"crush_section": section, "no_crush": ""}
