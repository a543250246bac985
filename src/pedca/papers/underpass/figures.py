from collections.abc import Iterator

from pedca.papers.crush import belts_effect
from pedca.papers.crush_figures import Marks, effects_plot, exposure_plot, sensitivity_plot, series_plot
from pedca.papers.snapshots import snapshot_plot
from pedca.papers.underpass.evidence import CASUALTIES, LIMIT, LOCKED
from pedca.papers.verdicts import Evidence
from pedca.report.theme import Plot
from pedca.studies.results import StudyResults

SERIES = {"density": "density (people/m²)", "speed": "speed (m/s)", "velocity_y": "signed speed (m/s)"}
PUBLISHED: Marks = {("open", "density"): ([*LOCKED], [6.2, 6.2]), ("open", "velocity_y"): ([*LOCKED], [0, 0])}
EFFECTS = {"out_at_300": "out by step 300 (people)", "density": "density (people/m²)"}


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    runs, cases = evidence["runs"], [results.case("open"), results.case("belts")]
    yield snapshot_plot(
        results,
        cases,
        list(CASUALTIES),
        "The underpass and its mouths, at the paper's steps.",
        window=(0, 8, 30, 42),
        size=1.5,
    )
    caption = (
        "Inside the underpass. The paper signs speeds by direction, so opposite streams cancel whether they move or "
        "not."
    )
    yield series_plot(results, SERIES, 300, PUBLISHED, caption)
    yield exposure_plot(runs, CASUALTIES, LIMIT)
    effects = {label: {"belts": belts_effect(runs, quantity)} for quantity, label in EFFECTS.items()}
    yield effects_plot("belts", "A belt against no belt", "The paper has more people out, at a lower density.", effects)
    yield sensitivity_plot(evidence["sensitivity"], EFFECTS)
