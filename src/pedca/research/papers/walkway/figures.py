from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.patches import RegularPolygon

from pedca.report.captions import BAND
from pedca.report.figures.theme import INK, Plot, colour, draw_runs, panels
from pedca.research.claims.verdicts import Evidence
from pedca.research.papers.measured import DIAGRAM_LABELS
from pedca.research.papers.walkway.evidence import JAMMED, WALKING
from pedca.research.papers.walkway.trials import EXAMPLE, SECONDS, SIDE
from pedca.studies.execution.results import StudyResults

ROW = 3**0.5 / 2


def _example(ours: pd.DataFrame) -> Plot:
    figure, axes = panels(2, height=2.8, sharey=True)
    row, column = np.mgrid[0:8, 7:22].reshape(2, -1)
    for panel, step in zip(axes, (25, 26), strict=True):
        panel.triplot(column + row % 2 / 2, row * ROW, color="#d8d8d8", linewidth=0.5)
        for index, (person, x, y) in enumerate(zip(ours["person"], ours[f"x_{step}"], ours["row"] * ROW, strict=True)):
            style = {"color": colour(index), "alpha": 0.6, "label": f"person {person}"}
            panel.add_patch(RegularPolygon((x, y), 6, radius=1, orientation=np.pi / 6, **style))
        panel.plot(EXAMPLE[f"x_{step}"], EXAMPLE["row"] * ROW, "D", color=INK, markersize=4, label="published")
        panel.set(title=f"step {step}", xlabel="X (sides)", ylabel="Y (sides)", aspect="equal", xlim=(8, 21))
    caption = "The bodies are where the kernel puts them, from the paper's draws."
    return Plot("example", "The worked example", caption, figure, ours, legend_columns=4)


def _space_time(steps: pd.DataFrame) -> Plot:
    figure, (panel,) = panels(height=4)
    table = steps[["person"]].assign(time_s=steps["step"] * SECONDS, along_m=steps["along"] * SIDE, v=steps["speed"])
    for _, track in table.groupby("person"):
        along = track["along_m"].mask(track["along_m"].diff() < 0)
        panel.plot(track["time_s"], along, color="#cccccc", linewidth=0.4, zorder=1)
    for index, (speed, dots) in enumerate(table.groupby("v")):
        style = {"markersize": 1.8, "markeredgewidth": 0, "color": colour(3 - index), "rasterized": True}
        panel.plot(dots["time_s"], dots["along_m"], "o", **style)
        panel.plot([], [], "o", color=colour(3 - index), label=f"V = {speed:.0f}")
    panel.set(xlabel="time (s)", ylabel="along the ring (m)")
    caption = f"{table['person'].nunique()} people under the published rules. A halt sends a wave of stops backward."
    return Plot("space_time", "Space and time", caption, figure, table, legend_columns=4)


def _speed_levels(speeds: pd.DataFrame) -> Plot:
    figure, axes = panels(2, height=2.6, sharex=True, sharey=True)
    shares = 100 * speeds.groupby(["density", "lattice", "speed"])["share"].sum() / speeds["seed"].nunique()
    labels = {"triangular": "the paper's triangular lattice", "plain": "plain hexagonal lattice"}
    for panel, density in zip(axes, (WALKING, JAMMED), strict=True):
        for index, (lattice, label) in enumerate(labels.items()):
            bars = shares[density, lattice]
            panel.bar(bars.index + 0.05 * index - 0.025, bars, 0.05, color=colour(index), linewidth=0, label=label)
        panel.set(title=f"{density} people/m²", xlabel="speed in a step (m/s)")
    axes[0].set_ylabel("steps (%)")
    caption = "Both have the same bodies, free speed, step and draws. On the plain lattice a move is a whole body."
    table = shares.rename("percent").reset_index()
    return Plot("speed_levels", "The speeds that occur", caption, figure, table, legend_columns=2)


def _diagram(evidence: Evidence) -> Plot:
    figure, axes = panels(2)
    runs = evidence["diagram"].eval("specific_flow = speed * density")
    measured = evidence["measured"].query("kind == 'corridor'")
    for panel, (quantity, label) in zip(axes, DIAGRAM_LABELS.items(), strict=True):
        for index, (rules, rows) in enumerate(runs.groupby("rules", sort=False)):
            draw_runs(panel, rows, "density", quantity, str(rules), index)
        panel.plot(measured["density"], measured[quantity], "o", color=INK, markersize=4, label="measured corridors")
        panel.set(xlabel="density (people/m²)", ylabel=label, xlim=(0, None), ylim=(0, None))
    caption = f"On a ring 2.4 m wide. The paper has no unit of length; a side of {SIDE} m is our choice. {BAND}"
    return Plot("diagram", "Speed and flow against density", caption, figure, evidence["diagram"])


def draw(results: StudyResults, evidence: Evidence) -> Iterator[Plot]:
    yield _example(evidence["example"])
    yield _space_time(evidence["space_time"])
    yield _speed_levels(evidence["speeds"])
    yield _diagram(evidence)
