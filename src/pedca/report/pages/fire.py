"""Word what a fire does in a study, for its page and for the PDF of an assessment."""

import json
import math

from pedca.errors import listed
from pedca.measures.fire import EFFECTS, LATER_THAN_THE_DATA, TOO_LATE, least_margin_at, margin_text, warnings_of_totals
from pedca.measures.places import place_of
from pedca.report.captions import first_of, unfinished
from pedca.report.figures.theme import Table
from pedca.studies.assessment.fire import FireSummary, summarise_fire
from pedca.studies.design.cases import Case
from pedca.studies.design.words import capitalised
from pedca.studies.execution.results import StudyResults

MOST_ROWS = 200


def _sentence(results: StudyResults, case: Case, summary: FireSummary) -> str:
    margin, trouble = summary.margin.value, unfinished(results, case)
    percent = f"{100 * results.study.share:g}%"
    runs = f"in {percent} of runs" if summary.has_enough_seeds else f"in the worst of {len(case.seeds)} runs"
    if math.isnan(margin):
        return f"the least margin is unknown, since {trouble}."
    if margin == -math.inf:
        return f"there is no margin, since {trouble}."
    if margin == math.inf:
        text = f"the least margin is {LATER_THAN_THE_DATA}: {runs}, no place that people use reaches a limit."
    else:
        text = f"the least margin is {margin_text(margin)}" + (f": {TOO_LATE}" if margin < 0 else ".")
        text += f" {percent} of runs do no worse." if summary.has_enough_seeds else f" That is {runs}."
    return text + f" But {trouble}." * bool(trouble)


def _margin_row(results: StudyResults, case: Case, summary: FireSummary) -> list[str]:
    margin, low, high, _ = summary.margin
    interval = f" ({margin_text(low)} to {margin_text(high)})" if low < high else ""
    on_map = ""
    if results.has_maps(case) and not math.isnan(margin):
        maps = results.maps(case)
        least, area = maps["least_margin"].item(), maps["failing_area"].item()
        on_map = margin_text(least) + f" at {place_of(least_margin_at(maps))}" * (least < math.inf)
        on_map += f"; {area:,.1f} m² fail" * (least < 0)
    margins = results.of(case)["least_margin"].values
    late = f"{(~(margins >= 0)).sum()} of {len(margins)}"
    return [results.title(case), margin_text(margin) + interval, late, _number(summary.failing_area, ",.1f"), on_map]


def _number(value: float, form: str) -> str:
    return "unknown" if math.isnan(value) else format(value, form)


def _dose_row(results: StudyResults, case: Case, summary: FireSummary) -> list[str]:
    runs = results.of(case)
    doses = [
        f"{_number(dose, '.3f')} (limit {getattr(summary.limits, f'{kind}_dose'):g})"
        for kind, dose in summary.doses.items()
    ]
    counts = [float(runs[f"people_{name}"].mean()) for name in ("in_smoke", *EFFECTS)]
    counts[0] = math.nan if runs["longest_time_in_smoke"].isnull().any() else counts[0]
    return [results.title(case), *doses, *(_number(count, ".2g" if count < 1 else ",.1f") for count in counts)]


class FireFindings:
    def __init__(self, results: StudyResults) -> None:
        self._results = results
        self._summaries = [
            (case, summarise_fire(results, case)) for case in results.study.cases if results.has_fire(case)
        ]

    def __bool__(self) -> bool:
        return bool(self._summaries)

    @property
    def lead(self) -> str:
        """This gives the margin of the worst case. A case with people incapacitated, or no margin, is worst."""
        results = self._results

        def badness(item: tuple[Case, FireSummary]) -> tuple[bool, float]:
            margin = item[1].margin.value
            return bool(results.of(item[0])["people_incapacitated"].any()), math.inf if math.isnan(margin) else -margin

        case, summary = max(self._summaries, key=badness)
        where = f'in the worst case with a fire, "{results.title(case)}", ' * (len(results.study.cases) > 1)
        return capitalised(where + _sentence(results, case, summary))

    @property
    def warnings(self) -> list[str]:
        """These are the warnings about the fire's data, and those of the runs."""
        results, by_warning = self._results, dict[str, list[str]]()
        for case, _ in self._summaries:
            of_data = json.loads(results.provenance[case.index]["fire_warnings"])
            for warning in of_data + warnings_of_totals(results.of(case)):
                by_warning.setdefault(capitalised(warning), []).append(f'"{results.title(case)}"')
        return [
            warning + f" This is so in {listed(titles, 4)}." * (len(titles) < len(self._summaries))
            for warning, titles in by_warning.items()
        ]

    @property
    def tables(self) -> list[Table]:
        results, (shown, note) = self._results, first_of(self._summaries, MOST_ROWS, "cases")
        level = f"are those that {100 * results.study.share:g}% of runs keep to"
        level += ", or those of the worst run where seeds are too few" * any(
            not summary.has_enough_seeds for _, summary in shown
        )
        margins = Table(
            "fire_margins",
            "The margin against the fire",
            "A run's least margin is the least time between the last person leaving a tile and that tile becoming "
            f"untenable. The least margin and the failing area {level}; brackets are 95% intervals. The map takes "
            f"each tile on its own, so its least margin can be higher, and its failing area can differ.{note}",
            ["Case", "Least margin", "Runs that fail", "Failing area (m²)", "On the map"],
            [_margin_row(results, *item) for item in shown],
        )
        doses = Table(
            "fire_doses",
            "The doses, and what the smoke did",
            f"The highest doses of any person {level}. A dose of 1 incapacitates. The numbers of people are means over "
            f"the runs.{note}",
            ["Case", "Gas dose", "Heat dose", "In smoke", *map(capitalised, EFFECTS.values())],
            [_dose_row(results, *item) for item in shown],
        )
        return [margins, doses]
