from collections.abc import Iterator

import numpy as np

from pedca.report.figures.snapshots import snapshot_plot
from pedca.report.figures.theme import Plot
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.belt_runs import best_first
from pedca.research.papers.crush_figures import Levels, Marks, belt_figures, best_cases, exposure_plot, series_plot
from pedca.research.papers.hall.evidence import BELTS_CURVES, BELTS_PLATEAU, OPEN_CURVES, curves
from pedca.research.papers.hall.fit import CASUALTIES, CRUSH, LIMIT
from pedca.studies.execution.results import StudyResults

SERIES = {"density": "density (people/m²)", "speed": "speed (m/s)"}
AT_START, GAP = {"density": 0.67, "speed": 1.41}, float("nan")
PUBLISHED: Marks = {
    ("open", name): ([0, GAP, *CRUSH], [AT_START[name], GAP, value, value]) for name, value in OPEN_CURVES.items()
} | {("belts", name): ([*BELTS_PLATEAU], [value, value]) for name, value in BELTS_CURVES.items()}
LEVELS: Levels = {
    "plateau_density": ("density at the exit\n(people/m²)", BELTS_CURVES["density"]),
    "densest_anywhere": ("fullest 4 m² anywhere\n(people/m²)", None),
    "plateau_speed": ("speed at the exit\n(m/s)", BELTS_CURVES["speed"]),
    "share_out_at_180": ("share out\nby step 180", 0.5),
}
EFFECTS = {
    "left_at_200": "left at step 200\n(people)",
    "exposed_200": "exposed by step 200\n(people)",
    "egress_time": "egress time (s)",
}


def _nearness(evidence: Evidence, tolerance: float) -> str:
    published = np.array([*OPEN_CURVES.values(), *BELTS_CURVES.values()])
    ours = np.array([curves(pair) for pair in best_first(evidence)])
    agreeing = (np.abs(ours / published - 1) <= tolerance).all(axis=1).sum()
    return (
        " It gives {:.1f} per m² at {:.2f} m/s without belts, and {:.1f} at {:.2f} with them.".format(*ours[0])
        + f" Of {len(ours)} readings, {agreeing or 'none'} had all four within {tolerance:.0%} of the paper's."
    )


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    cases, note = best_cases(results, evidence)
    caption = f"The exit's half of the hall, at the paper's steps.{note}"
    yield snapshot_plot(results, cases, list(CASUALTIES), caption, window=(32, 0, 62, 30), size=1.5)
    caption = f"In the 4 m² before the exit. The published values are from the paper's text.{note}"
    caption += _nearness(evidence, results.study.settings.tolerance)
    yield series_plot(evidence, SERIES, PUBLISHED, caption)
    yield exposure_plot(evidence, CASUALTIES, LIMIT, note)
    yield from belt_figures(evidence, LEVELS, EFFECTS, "The paper has every change below zero.", note)
