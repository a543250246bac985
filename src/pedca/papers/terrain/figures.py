from collections.abc import Iterator

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure

from pedca.models.terrain.network import CHOICES
from pedca.papers.snapshots import snapshot_plot
from pedca.papers.terrain.claims import ERROR, PUBLISHED_SD, TEST, TRAINING, WAIT_BASIC, WAIT_NETWORK
from pedca.papers.terrain.evidence import CROWDS, survey_name
from pedca.papers.verdicts import Evidence
from pedca.report.theme import FAINT, INK, WIDTH, Plot, colour, draw_published, legend_below, panels
from pedca.site.lattice import Lattice
from pedca.studies.results import StudyResults
from pedca.studies.simulate import prepare_case


def _epochs(evidence: Evidence) -> Plot:
    figure, (panel,) = panels()
    errors = evidence["epochs"]
    panel.plot(errors["epoch"], 100 * errors["error"], label=f"ours, on the {survey_name(evidence)}")
    panel.axhline(1, color=FAINT, linewidth=1, label="the goal of 1%")
    panel.plot(27, ERROR.published, "D", color=INK, label="published")
    panel.set(xlabel="epoch", ylabel="mean squared error (%)", ylim=(0, None))
    legend_below(figure)
    return Plot(
        "epochs",
        "Error by epoch",
        f"Training on the {survey_name(evidence)} stops at the paper's goal.",
        figure,
        errors,
    )


def _accuracy(evidence: Evidence) -> Plot:
    figure, (panel,) = panels(height=2.6)
    scores = evidence["accuracy"]
    rows = np.arange(len(scores))
    panel.hlines(rows, 100 * scores["low"], 100 * scores["high"], color=colour(0))
    panel.plot(100 * scores["accuracy"], rows, "o", label=f"ours, on the {survey_name(evidence)}")
    panel.plot([TRAINING.published, TEST.published], [0, 1], "D", color=INK, label="published, on real answers")
    panel.set(
        yticks=rows,
        yticklabels=scores["score"],
        ylim=(len(rows) - 0.5, -0.5),
        xlim=(0, 101),
        xlabel="answers predicted (%)",
    )
    legend_below(figure, 2)
    caption = (
        "Bars are 95% Wilson intervals; for cross-validation, the range of its repeats. Baselines are on the test rows."
    )
    return Plot("accuracy", "Accuracy", caption, figure, scores)


def _confusion(evidence: Evidence) -> Plot:
    figure, axes = panels(2, height=3.4)
    for panel, (part, cells) in zip(axes, evidence["confusion"].groupby("part", sort=False), strict=True):
        table = cells.pivot(index="answer", columns="predicted", values="rows").loc[list(CHOICES), list(CHOICES)]
        sns.heatmap(table, annot=True, fmt="d", cmap="Blues", cbar=False, square=True, ax=panel)
        panel.set_title(f"{part} rows of the {survey_name(evidence)}")
    return Plot(
        "confusion",
        "Answers against predictions",
        "Right predictions lie on the diagonal.",
        figure,
        evidence["confusion"],
    )


def _surface(lattice: Lattice) -> Plot:
    figure = Figure((WIDTH, 4.4), layout="constrained")
    panel = figure.add_subplot(projection="3d")
    x, y, z = (
        values.reshape(len(np.unique(lattice.points[:, 1])), -1) for values in (*lattice.points.T, lattice.heights)
    )
    panel.plot_surface(x, y, z, cmap="crest_r", rasterized=True, linewidth=0, antialiased=False)
    panel.set(xlabel="x (m)", ylabel="y (m)", zlabel="height (m)", zticks=range(5))
    panel.set_box_aspect((1, 1, 0.3), zoom=1.05)
    table = pd.DataFrame({"x_m": x.ravel(), "y_m": y.ravel(), "height_m": z.ravel()})
    return Plot(
        "surface",
        "The synthetic hills",
        "They stand in for the paper's terrain. Heights are exaggerated.",
        figure,
        table,
    )


def _contours(lattice: Lattice, evidence: Evidence, ground: str) -> tuple[Figure, pd.DataFrame]:
    figure, (plan, profile) = panels(2, height=3.8)
    paths, corner = evidence["paths"].query("ground == @ground"), np.floor(lattice.points.min(axis=0))
    east, north = (lattice.points - corner).T
    lines = plan.tricontour(east, north, lattice.heights, 8, colors="#bbbbbb", linewidths=0.6)
    plan.clabel(lines, fontsize=6, fmt="%g m", colors=FAINT)
    for (rule, seed), path in paths.groupby(["rule", "seed"]):
        style = {
            "color": colour(rule == "basic"),
            "linewidth": 1.6 if seed == 0 else 0.5,
            "alpha": 1 if seed == 0 else 0.3,
        }
        label = (
            {"basic": "basic model", "network": f"network, {survey_name(evidence)}"}[str(rule)] if seed == 0 else None
        )
        plan.plot(path["x"] - corner[0], path["y"] - corner[1], label=label, **style)
        profile.plot(path["frame"], path["z"], **style)
    plan.set(xlabel="east (m)", ylabel="north (m)", aspect="equal")
    profile.set(xlabel="step", ylabel="height (m)")
    legend_below(figure, 2)
    return figure, paths


def _t_bar(evidence: Evidence) -> Plot:
    figure, axes = panels(4, 2, 2.5, sharex=True)
    for panel, variant in zip(axes, CROWDS, strict=True):
        rule, reading = variant.split("_")
        people, bins = evidence["waiting"].query("variant == @variant"), list(np.arange(0, 1.04, 0.04) - 0.005)
        shares = np.full(len(people), 100 / len(people))
        panel.hist(people["t_bar"], bins, weights=shares, color=colour(0), label="T-bar: decisions to stop")
        panel.hist(people["standing"], bins, weights=shares, histtype="step", color=colour(1), label="all standing")
        mean = float((WAIT_BASIC if rule == "basic" else WAIT_NETWORK).published)
        draw_published(panel, x=mean, label="published mean and sd")
        panel.axvspan(mean - PUBLISHED_SD[rule], mean + PUBLISHED_SD[rule], color=INK, alpha=0.08, linewidth=0)
        name = "basic" if rule == "basic" else f"network ({survey_name(evidence)})"
        panel.set(title=f"{name}; arrivals {reading}", xlabel="share of the 100 steps", ylabel="people (%)")
    legend_below(figure)
    return Plot(
        "t_bar",
        "Waiting",
        "Fifty people and all seeds, under both readings of what happens at the goal.",
        figure,
        evidence["waiting"],
    )


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    hills, real = (
        prepare_case(results.layout, results.case(name)).stage.model.lattice for name in ("walker_basic", "real_basic")
    )
    yield _epochs(evidence)
    yield _accuracy(evidence)
    yield _confusion(evidence)
    yield _surface(hills)
    caption = (
        "From cell (70, 50) to (70, 120) on the synthetic hills. Thin lines are networks trained from other seeds."
    )
    yield Plot("contours", "The lone walker", caption, *_contours(hills, evidence, "walker"))
    crowds = [results.case("basic_stay"), results.case("network_stay")]
    yield snapshot_plot(
        results, crowds, [0, 50, 100], "Fifty people on the synthetic hills, bound for the middle cell.", size=2.5
    )
    yield _t_bar(evidence)
    climbs = evidence["walks"].query("ground == 'real'").set_index("rule")
    caption = (
        f"Near Jacksboro, Tennessee, in cells of {real.cell:g} m. The basic walker climbs "
        f"{climbs['climb']['basic']:,.0f} m in {climbs['steps']['basic']} steps, and the network's "
        f"{climbs['climb']['network']:,.0f} m in {climbs['steps']['network']}."
    )
    yield Plot("real_ground", "Real ground", caption, *_contours(real, evidence, "real"))
