import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pedca.report.figures.site import draw_site, site_panels
from pedca.report.figures.theme import FAINT, INK, Plot, Table, colour, panels, verdict_of
from pedca.research.claims.verdicts import Evidence
from pedca.studies.execution.results import StudyResults


def _paths(site: str, paths: pd.DataFrame) -> Figure:
    figure, (panel,) = site_panels(json.loads(site), 1)
    figure.set_figheight(min(figure.get_figheight(), 4.8))
    draw_site(panel, json.loads(site), areas=True)
    for index, (name, tracks) in enumerate(paths.groupby("series")):
        for _, path in tracks.groupby("person"):
            panel.plot(path["x"], path["y"], color=colour(3 * index), linewidth=0.7, alpha=0.8, label=name, zorder=3)
    return figure


def _curves(data: pd.DataFrame) -> Figure:
    groups = list(data.groupby(["panel", "quantity"], sort=False))
    figure, axes = panels(len(groups), 2 if len(groups) == 4 else None, 2.6)
    for panel, (labels, in_panel) in zip(axes, groups, strict=True):
        for index, (name, rows) in enumerate(in_panel.groupby("series", sort=False)):
            if name == "limit":
                ends = rows.groupby("x")["y"].agg(["min", "max"])
                panel.vlines(
                    ends.index, ends["min"], ends["max"], colors="#d9d9d9", linewidth=9, label="limit", zorder=0
                )
            elif name == "reference":
                panel.plot(rows["x"], rows["y"], "--", color=INK, linewidth=1, marker=".", mec=FAINT, label="reference")
            else:
                style = {"marker": "o", "markersize": 4, "color": colour(index), "label": name, "legend": False}
                sns.lineplot(rows, x="x", y="y", errorbar=("pi", 90), ax=panel, **style)
        panel.set(xlabel=labels[0], ylabel=labels[1], ylim=(0, 1.05 * panel.get_ylim()[1]))
        panel.xaxis.set_major_locator(MaxNLocator(5, integer=bool((in_panel["x"] % 1 == 0).all()), steps=[1, 2, 5, 10]))
    return figure


def plot_of(test: dict[Any, Any], title: str, evidence: Evidence) -> Plot:
    """Draw one test, which is given as a row of the verdicts."""
    data = evidence[f"test_{test['test']}"]
    figure = _paths(test["site"], data) if test["site"] else _curves(data)
    shown = (
        "Paths are of the first seed." if test["site"] else "Means, with a band from the 5th to the 95th percentile."
    )
    caption = f"{test['criterion']} It {verdict_of(test['passes'])}, at the pace {test['pace']}. {shown}"
    return Plot(f"test_{test['test']}", title, caption, figure, data, legend_columns=4)


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot | Table]:
    tests = evidence["verdicts"].fillna({"site": ""}).to_dict("records")
    rows = [
        [f"{test['test']}. {test['title']}", test["criterion"], test["pace"], test["found"], verdict_of(test["passes"])]
        for test in tests
    ]
    title = f"{sum(test['passes'] for test in tests)} of {len(tests)} tests pass"
    caption = "Figures are means over the seeds. The limits are ours, unless a row says otherwise."
    yield Table("verdicts", title, caption, ["Test", "Criterion", "Pace", "Ours", "Verdict"], rows)
    for test, (name, *_) in zip(tests, rows, strict=True):
        yield plot_of(test, name, evidence)
