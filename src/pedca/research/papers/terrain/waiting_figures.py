"""Draw T-bar, the share of the steps in which a person decides to stop."""

import json
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pedca.report.captions import BAND
from pedca.report.figures.theme import INK, Plot, colour, draw_band, draw_published, panels
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.terrain.claims import PUBLISHED_SD, WAIT_BASIC, WAIT_NETWORK
from pedca.research.papers.terrain.evidence import RULES, survey_name

PUBLISHED = {
    "mean": {"basic": float(WAIT_BASIC.published), "network": float(WAIT_NETWORK.published)},
    "sd": PUBLISHED_SD,
}


def _title(rule: str, evidence: Evidence) -> str:
    return "basic" if rule == "basic" else f"network ({survey_name(evidence)})"


def _histograms(evidence: Evidence) -> Plot:
    table = evidence["waiting_by_person"]
    cases = table.groupby(["variant", "reading"], sort=False)
    figure, axes = panels(cases.ngroups, 2, 2.5, sharex=True)
    for panel, (_, people) in zip(axes, cases, strict=True):
        rule, reading = people["variant"].iloc[0], json.loads(people["reading"].iloc[0])
        shares, bins = np.full(len(people), 100 / len(people)), list(np.arange(0, 1.04, 0.04) - 0.005)
        panel.hist(people["t_bar"], bins, weights=shares, color=colour(0), label="T-bar: decisions to stop")
        panel.hist(people["standing"], bins, weights=shares, histtype="step", color=colour(1), label="all standing")
        mean = PUBLISHED["mean"][rule]
        draw_published(panel, x=mean, label="published mean and sd")
        panel.axvspan(mean - PUBLISHED_SD[rule], mean + PUBLISHED_SD[rule], color=INK, alpha=0.08, linewidth=0)
        title = "; ".join([_title(rule, evidence), *map(" ".join, list(reading.items())[:1])])
        panel.set(title=title, xlabel="share of the 100 steps", ylabel="people (%)")
    caption = "Fifty people and all seeds. What a title does not name is as in the first reading."
    return Plot("t_bar", "Waiting", caption, figure, table)


def _start_area(evidence: Evidence) -> Plot:
    """Draw T-bar against the start area, which is the last family of readings."""
    figure, axes = panels(4, 2, 2.4, sharex=True, sharey="row")
    choices = [list(json.loads(text).items()) or [("", "")] for text in evidence["waiting"]["reading"]]
    runs = evidence["waiting"].assign(
        along=[rows[-1][1] for rows in choices], series=[", ".join(label for _, label in rows[:-1]) for rows in choices]
    )
    along, series, tables = list(runs["along"].unique()), list(runs["series"].unique()), []
    for column, rule in enumerate(RULES):
        for panel, quantity in zip(axes[column::2], PUBLISHED, strict=True):
            for name, rows in runs[runs["variant"] == rule].groupby("series", sort=False):
                by_seed = rows.pivot(index="seed", columns="along", values=quantity)[along].to_numpy()
                table = draw_band(panel, np.arange(len(along), dtype=float), by_seed, str(name), series.index(name))
                tables.append(table.assign(x=along, rule=rule, quantity=quantity))
            draw_published(panel, y=PUBLISHED[quantity][rule])
            panel.set_xticks(range(len(along)), along, rotation=90)
            panel.set(xlabel="side of the square in which people start", ylabel=f"{quantity} of T-bar")
            panel.label_outer()
        axes[column].set_title(_title(rule, evidence))
    caption = f"The paper does not say where people start, nor whether those who arrive stay or leave. {BAND}"
    return Plot("start_area", "T-bar against the start area", caption, figure, pd.concat(tables), legend_columns=4)


def waiting_figures(evidence: Evidence) -> Iterator[Plot]:
    yield _histograms(evidence)
    if evidence["waiting"]["reading"].nunique() > 1:
        yield _start_area(evidence)
