from collections.abc import Iterator

import numpy as np
import pandas as pd

from pedca.report.captions import BAND
from pedca.report.figures.runs import draw_rows
from pedca.report.figures.site import draw_map, draw_site, map_table, site_panels
from pedca.report.figures.snapshots import snapshot_table
from pedca.report.figures.theme import INK, Plot, colour, draw_published, draw_runs, panels
from pedca.research.claims.readings import in_reading, readings_in
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.doors.claims import NONE, at_gamma
from pedca.research.papers.doors.evidence import DOORS, MIXED, STAGES, TABLE_1, TABLE_2
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.simulate import prepare_case

LAWS = {"changing": "linear (the tables)", "early_fall": "alpha 1, beta 2", "late_fall": "alpha 2, beta 1"}


def _navigation(results: StudyResults) -> Plot:
    case = results.case("changing")
    scenario, site = prepare_case(results.layout, case), results.site(case)
    tiling, tables = scenario.setup.measures.tiling, []
    figure, axes = site_panels(site, 4)
    closed_doors = {"all open": (), **dict(zip(STAGES, [(0, 1, 2, 3), (1, 2, 3), (1, 2)], strict=True))}
    for panel, (title, closed) in zip(axes, closed_doors.items(), strict=True):
        logs = scenario.setup.model.navigation(0, closed) / np.log(10)  # type: ignore[attr-defined]
        logs[[cell for gate in closed for cell in scenario.setup.model.environment.gates[gate].cells]] = np.nan
        sealed = logs < np.nanmax(logs) - 20
        logs[sealed] -= logs[sealed].max(initial=-np.inf) + 2
        draw_site(panel, site)
        image = draw_map(panel, tiling.x, tiling.y, tiling.spread(logs), cmap="viridis", vmin=-7, vmax=0)
        panel.set_title(title)
        tables.append(map_table(tiling.x, tiling.y, tiling.spread(logs), "log10_q").assign(doors=title))
    figure.colorbar(image, ax=axes, label="log10 Q", shrink=0.8)
    caption = (
        "People climb Q. In rooms with no way to the goal it is vanishingly small, and is scaled up here to show its "
        "shape."
    )
    return Plot("navigation", "The navigation matrix", caption, figure, pd.concat(tables))


def _stages(results: StudyResults) -> Plot:
    cases = [case for case in results.study.cases if case.variant == "changing"]
    figure, axes = panels(3 * len(cases), 3, 1.45, sharex=True, sharey=True)
    x, y, tables = np.arange(33.0), np.arange(17.0), []
    for row, case in enumerate(cases):
        people = pd.concat(map(snapshot_table, results.records(case)))
        steps = np.round(next(results.records(case)).arrays["snapshot"] / results.provenance[case.index]["step"])
        for panel, stage, step in zip(axes[3 * row :], STAGES, steps, strict=False):
            present = people[people["step"] == step]
            density = np.histogram2d(present["y_m"], present["x_m"], (y, x))[0] / len(case.seeds)
            draw_site(panel, results.site(case))
            grid = (x[1:] - 0.5, y[1:] - 0.5, np.where(density > 0, density, np.nan))
            image = draw_map(panel, *grid, cmap="rocket_r", vmin=0, vmax=5)
            panel.set(title=stage if row == 0 else "", ylabel=f"gamma {case.point['model.gamma']:g}\ny (m)")
            panel.label_outer()
            if not len(present):
                panel.text(16, 8, "all have arrived", ha="center", va="center", backgroundcolor="white", zorder=9)
            tables.append(map_table(*grid, "density").assign(stage=stage, **case.point))
    figure.colorbar(image, ax=axes, label="people/m²", shrink=0.4)
    caption = (
        "Density at the end of each stage, averaged over the seeds. A is the upper left door, and D the lower right."
    )
    return Plot("stages", "The three stages, for each gamma", caption, figure, pd.concat(tables))


def _arrivals(runs: pd.DataFrame) -> Plot:
    figure, axes = panels(2)
    tables, labels = [], {"arrived": "share who arrive", "flow_D": "flow through D (people/s)"}
    for panel, (quantity, label) in zip(axes, labels.items(), strict=True):
        for index, (variant, law) in enumerate(LAWS.items()):
            band = draw_runs(panel, in_reading(runs, variant), "gamma", quantity, law, index)
            tables.append(band.assign(quantity=quantity))
        panel.axvspan(*MIXED, color=INK, alpha=0.08, linewidth=0, label="the paper's range")
        panel.set(xlabel="gamma", ylabel=label, ylim=(0, None))
    axes[0].plot([0, 1], [0, 1], "D", color=INK, label="published", clip_on=False)
    caption = f"With the doors changing, under three laws for the fall in speed and in the chance to enter. {BAND}"
    return Plot("arrivals", "Arrivals and flow against gamma", caption, figure, pd.concat(tables))


def _by_door(runs: pd.DataFrame) -> Plot:
    figure, axes = panels(2, sharey=True)
    tables, titles = [], {"static": "all doors open", "changing": "A opens, then D"}
    for panel, (variant, title) in zip(axes, titles.items(), strict=True):
        for index, door in enumerate(DOORS):
            band = draw_runs(panel, in_reading(runs, variant), "gamma", f"took_{door}", door, index)
            tables.append(band.assign(variant=variant))
        panel.set(xlabel="gamma", ylabel="share who take the door", title=title)
    caption = f"With all open, gamma makes no difference. {BAND}"
    return Plot("by_door", "Who takes which door", caption, figure, pd.concat(tables), legend_columns=4)


def _rooms(evidence: Evidence) -> Plot:
    readings = {", ".join(each.values()) or "the rooms": each for each in readings_in(evidence["runs"], "changing")}
    figure, axes = panels(3, height=1.2 + 0.22 * len(readings), sharey=True)
    quantities = (
        ("static", 1, "crosswise", "all open:\nshare who cross over", 0),
        ("changing", 0, "took_D", "gamma 0:\nshare who take D", 0),
        ("changing", 1, "through_a_and_d", "gamma 1:\nshare through A and D", 1),
    )
    tables = []
    for panel, (variant, gamma, quantity, label, published) in zip(axes, quantities, strict=True):
        rows = {name: at_gamma(evidence, each, gamma, variant)[quantity].to_numpy() for name, each in readings.items()}
        tables.append(draw_rows(panel, rows, label).rename(columns={label: "share"}).assign(quantity=quantity))
        draw_published(panel, x=published)
    axes[-1].set_xlim(-0.03, 1.03)
    caption = (
        f"The paper gives no sizes, and they decide whether nobody (under {NONE:.0%}) strays. A room's first length is "
        "from door to door. A dot is a seed; the bar is the mean with its 95% interval."
    )
    return Plot("rooms", "The rooms' size and the doors' spacing", caption, figure, pd.concat(tables))


def _switching(trials: pd.DataFrame) -> Plot:
    figure, (panel,) = panels(height=2.6)
    means = trials.groupby(["gamma", "distance"])["switched"].mean().unstack()
    for index, distance in enumerate(means):
        places, label = np.arange(len(means)) + 0.4 * index - 0.2, f"open door {distance} m away"
        panel.bar_label(panel.bar(places, means[distance], 0.38, color=colour(index), label=label), fmt="{:.0%}")
    panel.set_xticks(range(len(means)), means.index)
    panel.set(xlabel="gamma", ylabel="share who switch", ylim=(0, 1.1))
    caption = "The paper has people switch to a near door, but not to a far one."
    return Plot("switching", "Leaving a closed door", caption, figure, trials)


def _laws(tables: pd.DataFrame) -> Plot:
    figure, axes = panels(2, height=2.8)
    quantities = (("entry", "chance to enter", TABLE_1), ("speed", "speed (m/s)", TABLE_2))
    for panel, (quantity, label, published) in zip(axes, quantities, strict=True):
        for variant, law in tables.groupby("variant", sort=False):
            panel.plot(law["others"], law[quantity], label=LAWS[str(variant)])
        panel.plot(published, "D", color=INK, label="published")
        panel.set(xlabel="others in the cell", ylabel=label)
    return Plot("laws", "The two laws", "Tables 1 and 2 lie on the linear law.", figure, tables, legend_columns=4)


def _strength(trials: pd.DataFrame) -> Plot:
    figure, (panel,) = panels(height=2.6)
    for index, (solver, label) in enumerate({"sweeps": "plain sweeps", "exact": "exact Q"}.items()):
        draw_runs(panel, trials[trials["solver"] == solver], "strength", "arrived", label, index)
    panel.set(xscale="log", xlabel="strength of the goal", ylabel="share who arrive", ylim=(0, 1.05))
    panel.xaxis.set_major_formatter("{x:g}")
    caption = f"It matters only when the sweeps stop early. {BAND}"
    return Plot("strength", "The goal's strength", caption, figure, trials)


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    yield _navigation(results)
    yield _stages(results)
    yield _arrivals(evidence["runs"])
    yield _by_door(evidence["runs"])
    yield _rooms(evidence)
    yield _switching(evidence["switching"])
    yield _laws(evidence["tables"])
    yield _strength(evidence["strength"])
