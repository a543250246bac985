from collections.abc import Iterator

from pedca.papers.crush import belts_effect
from pedca.papers.crush_figures import Marks, effects_plot, exposure_plot, sensitivity_plot, series_plot
from pedca.papers.hall.claims import layouts
from pedca.papers.hall.evidence import CASUALTIES, LIMIT
from pedca.papers.snapshots import snapshot_plot
from pedca.papers.verdicts import Evidence
from pedca.report.theme import Plot
from pedca.studies.results import StudyResults

SERIES = {"density": "density (people/m²)", "speed": "speed (m/s)"}
PUBLISHED: Marks = {
    ("open", "density"): ([0, float("nan"), 150, 200], [0.67, float("nan"), 7, 7]),
    ("open", "speed"): ([0, float("nan"), 150, 200], [1.41, float("nan"), 0.2, 0.2]),
    ("belts", "density"): ([50, 180], [3, 3]),
    ("belts", "speed"): ([50, 180], [1.3, 1.3]),
}
EFFECTS = {
    "left_at_200": "left at step 200\n(people)",
    "exposed_200": "exposed by step 200\n(people)",
    "egress_time": "egress time (s)",
}


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    runs, cases = evidence["runs"], [results.case("open"), results.case("belts")]
    yield snapshot_plot(
        results,
        cases,
        list(CASUALTIES),
        "The exit's half of the hall, at the paper's steps.",
        window=(32, 0, 62, 30),
        size=1.5,
    )
    yield series_plot(
        results, SERIES, 300, PUBLISHED, "In the 4 m² before the exit. The published values are from the paper's text."
    )
    yield exposure_plot(runs, CASUALTIES, LIMIT)
    effects = {
        label: {name: belts_effect(runs, quantity, name) for name in layouts(runs)}
        for quantity, label in EFFECTS.items()
    }
    yield effects_plot("belts", "Belts against no belts", "The paper has all three left of zero.", effects)
    yield sensitivity_plot(evidence["sensitivity"], EFFECTS)
