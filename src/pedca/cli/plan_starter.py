"""The scenario and study that `pedca init --plan` writes for a user's plan."""

import json
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pedca.errors import InputError
from pedca.files.names import file_name_for
from pedca.files.template import template_folder
from pedca.files.text import require_file
from pedca.models.registry import DEFAULT_MODEL
from pedca.scenario.schema import EVERYWHERE
from pedca.site.frame import Frame
from pedca.site.openings import widths
from pedca.site.plan import Drawing
from pedca.site.readers.dxf.references import referenced_files
from pedca.site.readers.formats import already_read, read_drawing
from pedca.site.readers.roles import ReadingOptions, UnitError, placed
from pedca.site.shapes import Shape, filled
from pedca.site.walls import outline

DENSITY, OFFICE_DENSITY, MOST_PEOPLE = 0.5, 0.1, 200  # These make a first guess, for the user to replace.


@dataclass(frozen=True)
class Starter:
    name: str
    files: dict[Path, bytes]
    to_add: list[str]
    """The user must still supply these."""
    drawing: Drawing


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"[{', '.join(names)}]"


def _numbers(values: Any) -> str:
    return str(np.vectorize(lambda value: float(f"{value:.8g}"))(values).tolist())


def _head_count(drawing: Drawing, frame: Frame, starts: list[Shape]) -> int:
    size = sum(frame.shape(shape).area for shape in starts or [drawing.walkable])
    is_whole_building = not starts and (drawing.floors or drawing.layers or drawing.doorways)
    return max(1, min(int((OFFICE_DENSITY if is_whole_building else DENSITY) * size), MOST_PEOPLE))


def _read(plan: Path, options: ReadingOptions) -> tuple[Drawing, ReadingOptions, str]:
    """Return the drawing, the options with which it could be read, and a remark if its unit is a guess."""
    if plan.suffix.lower() == ".png" and options.scale is None:
        return read_drawing(plan, ReadingOptions(scale=0.05)), options, ""
    try:
        return read_drawing(plan, options), options, ""
    except UnitError as error:
        return error.read_so(), replace(options, unit=error.likely), "a guess, by the width of its doors; "


def _site_lines(
    plan: Path, written: str, drawing: Drawing, options: ReadingOptions, guessed: str, to_add: list[str]
) -> list[str]:
    west, south, east, north = drawing.walkable.bounds
    lines = ["site:", f"  file: {_quoted(written)}"]
    if plan.suffix.lower() == ".png" and options.scale is None:
        to_add.append("site.scale, the metres that one pixel stands for")
        lines.append("  # scale: 0.05  # TO ADD: the metres that one pixel stands for")
    elif options.scale:
        lines.append(f"  scale: {options.scale}  # metres a {'pixel' if plan.suffix.lower() == '.png' else 'unit'}")
    elif options.unit or not (drawing.scale or drawing.crs):
        size = f"the plan is {east - west:,.6g} x {north - south:,.6g} of these"
        lines.append(f"  unit: {options.unit or 'm'}  # {guessed}{size}")
    if drawing.layers:
        lines.append("  layers:  # guesses: move a layer to change what it is. Obstacles are walls")
        lines += [f"    {role}: [{', '.join(map(_quoted, names))}]" for role, names in drawing.layers.items()]
    if drawing.voids:
        lines.append("  obstacles:  # guesses: islands in the floor's hatching, which may be open to the floor below")
        outlines = (void.convex_hull if void.area > 0.9 * void.convex_hull.area else void for void in drawing.voids)
        lines += [
            f"    - {_numbers(shape.simplify(0.01 * shape.area**0.5).exterior.coords[:-1])}" for shape in outlines
        ]
    if drawing.floors:
        first = _quoted(next(iter(drawing.floors)))
        lines.append(f"  # floors: {{{first}: {{areas: {{}}, doors: {{}}}}}}  # to add to one")
    return lines


def _door_lines(drawing: Drawing, frame: Frame, exits: list[str], to_add: list[str]) -> list[str]:
    floors = list(drawing.floors.values()) or [drawing]
    if not exits:
        to_add.append('a door or an area "exit_1" under site.doors or site.areas, since the plan names no exit')
        ground = min(floors, key=lambda floor: abs(floor.level)).walkable
        edges = outline(filled(ground))[0]
        wall = edges[widths(edges).argmax()].reshape(2, 2).mean(axis=0)
        return [
            "  # TO ADD: the plan names no exit. Put one in an outer wall, in the plan's coordinates, like this:",
            "  # doors:",
            f"  #   exit_1: {{at: {_numbers(wall)}, width: 1.0}}",
        ]
    lines = [
        f"  #   {name}: {{at: {_numbers(line.centroid.coords[0])}, width: {frame.shape(line).length:.2f}}}"
        for floor in floors
        for name, line in floor.doorways.items()
    ]
    heading = "  # doors:  # the exits as they were found; to change one, or to sweep it in a study"
    return [heading, *lines] if lines else []


def _scenario(plan: Path, drawing: Drawing, options: ReadingOptions, guessed: str, to_add: list[str]) -> str:
    areas = {name: area for floor in (drawing, *drawing.floors.values()) for name, area in floor.areas.items()}
    exits, starts, sources = (
        [name for name in areas if name.startswith(prefixes)] for prefixes in (("exit_", "goal_"), "start_", "source_")
    )
    with placed(plan):
        frame = drawing.frame(options.unit)
        count = _head_count(drawing, frame, [areas[name] for name in starts])
        lines = _site_lines(plan, f"../../data/raw/maps/{plan.name}", drawing, options, guessed, to_add)
        lines += _door_lines(drawing, frame, exits, to_add)
    origin = f"source: {_listed(sources)}" if sources else f"start: {_listed(starts or [EVERYWHERE])}"
    return "\n".join(
        [
            "# The site and its crowd. See what pedca understood with: pedca check THIS_FILE --plot site.png",
            *lines,
            f"model: {{name: {DEFAULT_MODEL}}}",
            "groups:",
            "  - name: people",
            f"    count: {count}  # a guess: put in your own",
            f"    {origin}",
            f"    goal: {_listed(exits or ['exit_1'])}  # each takes the nearest",
            "    # alarm: 90 s  # from ignition",
            "    # delay: {min: 0, max: 1 min}  # the pre-movement time, which follows the alarm",
            "# measure:",
            "#   lines: {door: {line: [[x, y], [x, y]]}}  # the flow through a line",
            "duration: 3600  # seconds, at most\n",
        ]
    )


@contextmanager
def guessed_site(plan: Path) -> Iterator[str]:
    """Yield the `site` of a scenario that lies beside the plan. What cannot be read is left for the user to mend.

    Within this context, the plan is not read again with the same options.
    """
    lines = ["site:", f"  file: {_quoted(plan.name)}"]
    with ExitStack() as kept:
        if plan.suffix.lower() != ".png":
            with suppress(InputError), placed(plan):
                drawing, options, guessed = _read(plan, ReadingOptions())
                lines = _site_lines(plan, plan.name, drawing, options, guessed, [])
                kept.enter_context(already_read(plan, options, drawing))
        yield "".join(f"{line}\n" for line in lines if not line.lstrip().startswith("#"))


def starter_for(plan: Path, options: ReadingOptions) -> Starter:
    require_file(plan)
    name, template = file_name_for(Path(plan.name.lower().removesuffix(".gz")).stem), template_folder()
    if list((template / "config").rglob(f"{name}.yaml")):
        name = f"my_{name}"
    to_add: list[str] = []
    drawing, options, guessed = _read(plan, options)
    texts = {
        f"config/scenarios/{name}.yaml": _scenario(plan, drawing, options, guessed, to_add),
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
            "# With a door under site.doors, this asks for its least width. Give it 200 seeds to be checked on.\n"
            "# find: {least: site.doors.exit_1.width, between: [0.8, 3], so_that: {egress_time: {under: 150}}}\n"
        ),
        f"config/studies/{name}_assessment.yaml": (
            "# An egress assessment, as a PDF. First give the scenario its loads, alarm and pre-movement times.\n"
            f"scenario: ../scenarios/{name}.yaml\n"
            "set: {model.pace: design}  # doors and stairs as in the SFPE hand calculation\n"
            "discount: exits  # each exit is lost in turn\n"
            "assess: {available: 10 min}  # a placeholder: put in the available safe egress time\n"
        ),
        f"config/{name}.yaml": f"studies: [config/studies/{name}.yaml]\nresults: results\nreports: reports\n",
    }
    files = {Path(path): text.encode() for path, text in texts.items()}
    for map_file in (plan, *referenced_files(plan)):
        files["data/raw/maps" / map_file.relative_to(plan.parent)] = map_file.read_bytes()
    return Starter(name, files, to_add, drawing)
