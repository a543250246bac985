from collections.abc import Iterator

from pedca.report.figures.snapshots import snapshot_plot
from pedca.report.figures.theme import Plot
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.crush_figures import Levels, Marks, belt_figures, best_cases, exposure_plot, series_plot
from pedca.research.papers.underpass.evidence import CASUALTIES, LIMIT, LOCKED, LOCKED_DENSITY
from pedca.studies.execution.results import StudyResults

SERIES = {"density": "density (people/m²)", "speed": "speed (m/s)", "velocity_y": "signed speed (m/s)"}
PUBLISHED: Marks = {
    ("open", "density"): ([*LOCKED], [LOCKED_DENSITY] * 2),
    ("open", "velocity_y"): ([*LOCKED], [0, 0]),
}
LEVELS: Levels = {"density": ("density\n(people/m²)", None), "speed": ("speed (m/s)", None)}
EFFECTS = {"out_at_300": "out by step 300\n(people)", "density": "density\n(people/m²)"}


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    cases, note = best_cases(results, evidence)
    caption = f"The underpass and its mouths, at the paper's steps.{note}"
    yield snapshot_plot(results, cases, list(CASUALTIES), caption, window=(0, 8, 30, 42), size=1.5)
    caption = (
        "Inside the underpass. The paper signs speeds by direction, so opposite streams cancel whether they move or "
        f"not.{note}"
    )
    yield series_plot(evidence, SERIES, PUBLISHED, caption)
    yield exposure_plot(evidence, CASUALTIES, LIMIT, note)
    yield from belt_figures(evidence, LEVELS, EFFECTS, "The paper has more people out, at a lower density.", note)
