from collections.abc import Iterator

import numpy as np
import pandas as pd

from pedca.report.figures.snapshots import snapshot_plot
from pedca.report.figures.theme import FAINT, Plot, colour, new_figure, panels
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.terrain.evidence import RULES, crowd_case, survey_name
from pedca.research.papers.terrain.survey_figures import survey_figures
from pedca.research.papers.terrain.waiting_figures import waiting_figures
from pedca.site.lattice.cells import Lattice
from pedca.studies.execution.results import StudyResults
from pedca.studies.execution.simulate import prepare_case


def _surface(lattice: Lattice) -> Plot:
    figure = new_figure(4.4)
    panel = figure.add_subplot(projection="3d")
    x, y, z = (
        values.reshape(len(np.unique(lattice.points[:, 1])), -1) for values in (*lattice.points.T, lattice.heights)
    )
    panel.plot_surface(x, y, z, cmap="crest_r", rasterized=True, linewidth=0, antialiased=False)
    panel.set(xlabel="x (m)", ylabel="y (m)", zlabel="height (m)", zticks=range(5))
    panel.set_box_aspect((1, 1, 0.3), zoom=1.05)
    table = pd.DataFrame({"x_m": x.ravel(), "y_m": y.ravel(), "height_m": z.ravel()})
    caption = "They stand in for the paper's terrain. Heights are exaggerated."
    return Plot("surface", "The synthetic hills", caption, figure, table)


def _contours(lattice: Lattice, evidence: Evidence, ground: str, name: str, title: str, caption: str) -> Plot:
    figure, (plan, profile) = panels(2, height=3.8)
    paths, corner = evidence["paths"].query("ground == @ground"), np.floor(lattice.points.min(axis=0))
    east, north = (lattice.points - corner).T
    lines = plan.tricontour(east, north, lattice.heights, 8, colors="#bbbbbb", linewidths=0.6)
    plan.clabel(lines, fontsize=6, fmt="%g m", colors=FAINT)
    labels = {"basic": "basic model", "network": f"network, {survey_name(evidence)}"}
    for (rule, seed), path in paths.groupby(["rule", "seed"]):
        label, width, alpha = (labels[str(rule)], 1.6, 1) if seed == 0 else (None, 0.5, 0.3)
        style = {"color": colour(rule == "basic"), "linewidth": width, "alpha": alpha}
        plan.plot(path["x"] - corner[0], path["y"] - corner[1], label=label, **style)
        profile.plot(path["frame"], path["z"], **style)
    plan.set(xlabel="east (m)", ylabel="north (m)", aspect="equal")
    profile.set(xlabel="step", ylabel="height (m)")
    return Plot(name, title, caption, figure, paths, legend_columns=2)


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    hills, real = (
        prepare_case(results.layout, results.case(name)).setup.model.lattice for name in ("walker_basic", "real_basic")
    )
    yield from survey_figures(evidence)
    yield _surface(hills)
    others = "on synthetic surveys of the paper's size" if "surveys" in evidence else "from other seeds"
    caption = f"From cell (70, 50) to (70, 120) on the synthetic hills. Thin lines are networks trained {others}."
    yield _contours(hills, evidence, "walker", "contours", "The lone walker", caption)
    crowds = [crowd_case(results, rule) for rule in RULES]
    yield snapshot_plot(
        results, crowds, [0, 50, 100], "Fifty people on the synthetic hills, bound for the middle cell.", size=2.5
    )
    yield from waiting_figures(evidence)
    climbs = evidence["walks"].query("ground == 'real'").set_index("rule")
    caption = (
        f"Near Jacksboro, Tennessee, in cells of {real.cell:g} m. The basic walker climbs "
        f"{climbs['climb']['basic']:,.0f} m in {climbs['steps']['basic']} steps, and the network's "
        f"{climbs['climb']['network']:,.0f} m in {climbs['steps']['network']}."
    )
    yield _contours(real, evidence, "real", "real_ground", "Real ground", caption)
