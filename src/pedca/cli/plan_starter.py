"""The scenario and study that `pedca init --plan` writes for a user's plan."""

import json
from dataclasses import dataclass
from pathlib import Path

from pedca.files.template import template_folder
from pedca.files.text import require_file
from pedca.models.registry import DEFAULT_MODEL
from pedca.scenario.schema import EVERYWHERE
from pedca.site.frame import METRES_PER_UNIT, frame_for
from pedca.site.plan import Drawing
from pedca.site.readers.formats import read_drawing
from pedca.site.readers.roles import ReadingOptions, placed
from pedca.studies.study import file_name_for

DENSITY, MOST_PEOPLE = 0.5, 200  # a first guess, for the user to replace


@dataclass(frozen=True)
class Starter:
    name: str
    files: dict[Path, bytes]
    to_add: list[str]
    """What the user must still supply."""


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"[{', '.join(names)}]"


def _head_count(drawing: Drawing, starts: list[str], options: ReadingOptions) -> int:
    frame = frame_for(
        drawing.walkable, METRES_PER_UNIT[options.unit] if options.unit else drawing.scale or 1.0, drawing.crs
    )
    size = sum(frame.shape(shape).area for shape in [drawing.areas[name] for name in starts] or [drawing.walkable])
    return max(1, min(int(DENSITY * size), MOST_PEOPLE))


def _scenario(plan: Path, options: ReadingOptions, to_add: list[str]) -> str:
    unscaled = plan.suffix.lower() == ".png" and options.scale is None
    drawing = read_drawing(plan, ReadingOptions(scale=0.05) if unscaled else options)
    exits, starts, sources = (
        [name for name in drawing.areas if name.startswith(prefixes)]
        for prefixes in (("exit_", "goal_"), "start_", "source_")
    )
    west, south, east, north = drawing.walkable.bounds
    with placed(plan):
        count = _head_count(drawing, starts, options)
    lines = [
        "# The site and its crowd. See what pedca understood with: pedca check THIS_FILE --plot site.png",
        "site:",
        f"  file: {json.dumps(f'../../data/raw/maps/{plan.name}', ensure_ascii=False)}",
    ]
    if unscaled:
        to_add.append("site.scale, the metres that one pixel stands for")
        lines.append("  # scale: 0.05  # TO ADD: the metres that one pixel stands for")
    elif options.scale:
        lines.append(f"  scale: {options.scale}  # metres a pixel")
    elif options.unit or not (drawing.scale or drawing.crs):
        lines.append(f"  unit: {options.unit or 'm'}  # the plan is {east - west:,.6g} x {north - south:,.6g} of these")
    if not exits:
        to_add.append('an area "exit_1" under site.areas, since the plan names no exit')
        (x, y), side = drawing.walkable.point_on_surface().coords[0], (east - west) / 50
        corners = ", ".join(
            f"{x + side * a:.10g} {y + side * b:.10g}" for a, b in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))
        )
        lines += [
            "  # TO ADD: the plan names no exit. Draw one in the plan's coordinates, like this:",
            "  # areas:",
            f"  #   exit_1: POLYGON (({corners}))",
        ]
    origin = f"source: {_listed(sources)}" if sources else f"start: {_listed(starts or [EVERYWHERE])}"
    return "\n".join(
        [
            *lines,
            f"model: {{name: {DEFAULT_MODEL}}}",
            "groups:",
            "  - name: people",
            f"    count: {count}  # a guess: put in your own",
            f"    {origin}",
            f"    goal: {_listed(exits or ['exit_1'])}  # each takes the nearest",
            "    # delay: {min: 0, max: 60}  # the pre-movement time, in seconds",
            "# measure:",
            '#   lines: {door: "LINESTRING (x y, x y)"}  # the flow through a line',
            "duration: 3600  # seconds, at most\n",
        ]
    )


def starter_for(plan: Path, options: ReadingOptions) -> Starter:
    require_file(plan)
    name, template = file_name_for(plan.stem.lower()), template_folder()
    if list((template / "config").rglob(f"{name}.yaml")):
        name = f"my_{name}"
    to_add: list[str] = []
    texts = {
        f"config/scenarios/{name}.yaml": _scenario(plan, options, to_add),
        f"config/studies/{name}.yaml": (
            "# Many runs of the scenario, so that the answer comes with its uncertainty.\n"
            f"scenario: ../scenarios/{name}.yaml\n"
            "variants:  # each is a set of changes, and is compared with the first\n"
            "  drill: {model.pace: drill}  # ordinary people leaving a building\n"
            "  design: {model.pace: design}  # doors and stairs as in the SFPE hand calculation\n"
            "  laboratory: {model.pace: laboratory}  # young, fit and ready people: too hopeful to plan by\n"
            "  # late_start: {groups.0.delay: {min: 0, max: 60}}\n"
            "# sweep: {groups.0.count: [100, 200]}\n"
            "seeds: 30\n"
        ),
        f"config/{name}.yaml": f"studies: [config/studies/{name}.yaml]\nresults: results\nreports: reports\n",
    }
    files = {Path(path): text.encode() for path, text in texts.items()}
    return Starter(name, files | {Path("data/raw/maps") / plan.name: plan.read_bytes()}, to_add)
