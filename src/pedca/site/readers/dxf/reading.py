"""A DXF file as a drawing. It is read by its outline if a layer holds one, and otherwise by its walls."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import compress
from pathlib import Path

import shapely

from pedca.errors import listed, problem_at, suggestion
from pedca.quantities import METRES_PER_UNIT, unit_called
from pedca.site.plan import Drawing
from pedca.site.readers.dxf.architect import read_architects_plan
from pedca.site.readers.dxf.documents import DxfFile, collector_paused
from pedca.site.readers.dxf.entities import ANNOTATIONS, Contents, Entity, contents_of
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, Roles, layers_like_walls, meaning_of
from pedca.site.readers.dxf.outlines import shapes_for
from pedca.site.readers.dxf.strokes import TOLERANCE, Stroke, extents_of, line_strings, strokes_of
from pedca.site.readers.dxf.symbols import flights_in, swings_in
from pedca.site.readers.dxf.units import doubtful_door, likely_unit, paper_scale
from pedca.site.readers.roles import (
    ReadingOptions,
    UnitError,
    assemble,
    no_shapes,
    note_at,
    numbered_areas,
    placed,
    role_named,
)
from pedca.site.shapes import Shape

AREA_ROLES = ("walkable", "exits", "starts")
SMALLEST_DETAIL = 0.08  # metres. Smaller details are left out of the backdrop.


def _shown(contents: Contents, roles: Roles, notes: list[str]) -> list[Entity]:
    """Keep what a CAD program shows. Outlines that are all hidden still count, as they are often drawn just for us."""
    all_hidden = set(AREA_ROLES) - {roles[entity.layer] for entity in contents.entities if not entity.is_hidden}
    kept = [entity for entity in contents.entities if not entity.is_hidden or roles[entity.layer] in all_hidden]
    lost = Counter(entity.layer for entity in contents.entities) - Counter(entity.layer for entity in kept)
    if lost_layers := [f'{count} on "{layer}"' for layer, count in lost.items() if roles[layer] not in (None, IGNORED)]:
        notes.append(f"entities that are frozen, switched off or invisible are left out: {listed(lost_layers)}.")
    return kept


def _note_losses(contents: Contents, strokes: list[Stroke], roles: Roles, notes: list[str]) -> None:
    def is_read(layer: str) -> bool:
        return roles.get(layer) not in (None, IGNORED)

    skipped: dict[bool, list[str]] = {True: [], False: []}
    for (layer, kind), count in contents.skipped.items():
        if is_read(layer) and (kind not in ANNOTATIONS or roles[layer] in (*AREA_ROLES, "obstacles")):
            skipped[kind in ANNOTATIONS].append(f'{count} {kind} on "{layer}"')
    if skipped[False]:
        notes.append(f"these cannot be read, and are left out: {listed(skipped[False], 30)}. Explode them into lines.")
    if skipped[True]:
        notes.append(f"these are annotations, and are left out: {listed(skipped[True], 30)}.")
    if missing := [f'"{path}" on "{layer}"' for path, layer in contents.missing.items() if roles.get(layer) != IGNORED]:
        notes.append(
            f"these external references (XREF) are left out, with any walls in them: {listed(missing, 30)}. Bind them, "
            "or save each as DXF in this file's folder."
        )
    if loose := [(stroke.layer, x, y) for stroke in strokes if is_read(stroke.layer) for x, y in stroke.open_ends]:
        places = listed([f'"{layer}" at ({x:g}, {y:g})' for layer, x, y in loose])
        cause = f"these boundaries of a HATCH do not close, and are left out: {places}."
        notes.append(note_at([shapely.Point(x, y) for _, x, y in loose], cause))


def _backdrop(strokes: list[Stroke], scale: float) -> Shape:
    lines = [line for stroke in strokes for line in stroke.all_lines()]
    kept = line_strings(list(compress(lines, extents_of(lines) * scale > SMALLEST_DETAIL)))
    whole = shapely.multilinestrings(kept) if len(kept) else shapely.MultiLineString()
    return whole.simplify(2 * TOLERANCE / scale, preserve_topology=False)


def _by_outline(
    path: Path, entities: list[Entity], roles: Roles, scale: float, notes: list[str]
) -> tuple[Drawing, list[Stroke]]:
    shapes, strokes = no_shapes(), []
    for role in (*AREA_ROLES, "obstacles", "windows"):
        on_layers = [entity for entity in entities if roles[entity.layer] == role]
        drawn = strokes_of(on_layers, path, TOLERANCE / scale, role not in AREA_ROLES)
        with placed(path, subject=f'the layer "{", ".join(dict.fromkeys(stroke.layer for stroke in drawn))}"'):
            role = "obstacles" if role == "windows" else role
            shapes[role] += shapes_for(role, drawn, shapes, TOLERANCE / scale, notes)
        strokes += drawn
    return assemble(path, shapes), strokes


def _guess_by_name(roles: Roles, options: ReadingOptions) -> Roles:
    """Guess the layers' roles from their names. A role that the user maps goes only to the layers that they name."""
    doors, windows = (set(map(str.lower, options.layers.get(role, []))) for role in ("doors", "windows"))
    mapped = options.layers.keys() - {IGNORED} | ({OPENINGS} if "doors" in options.layers else set())
    guesses: Roles = {}
    for layer, role in roles.items():
        meaning = None if meaning_of(layer) in mapped else meaning_of(layer)
        guesses[layer] = OPENINGS if layer.lower() in doors & windows else role or meaning
    return guesses


def _guess_by_content(strokes: list[Stroke], roles: Roles, options: ReadingOptions) -> Roles:
    """Guess the roles of the layers whose names say nothing. The strokes are in metres."""
    unknown = defaultdict(list)
    for stroke in strokes:
        if roles[stroke.layer] is None:
            unknown[stroke.layer].append(stroke)
    guesses: Roles = {}
    if "doors" not in options.layers:
        swings = swings_in([stroke for drawn in unknown.values() for stroke in drawn])
        leaves = Counter(swing.stroke.layer for swing in swings if swing.leaf is not None)
        for layer, drawn in unknown.items():
            in_doors = sum(any(meaning_of(block.name) == "doors" for block in stroke.blocks) for stroke in drawn)
            if max(6 * leaves[layer], 2 * in_doors) >= len(drawn):
                longest = extents_of([line for stroke in drawn for line in stroke.all_lines()]).max(initial=0)
                guesses |= {layer: "doors"} if longest < 3 else {}
    if "obstacles" not in options.layers and not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        candidates = {layer: drawn for layer, drawn in unknown.items() if layer not in guesses}
        guesses |= dict.fromkeys(layers_like_walls(candidates), "obstacles")
    if "stairs" not in options.layers and "stairs" not in roles.values():
        guesses |= {layer: "stairs" for layer, drawn in unknown.items() if layer not in guesses and flights_in(drawn)}
    return roles | guesses


def _check_scale(
    file: DxfFile, strokes: list[Stroke], roles: Roles, scale: float, options: ReadingOptions, notes: list[str]
) -> None:
    if not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        roles = {layer: role or "obstacles" for layer, role in roles.items()}
    if (door := doubtful_door(strokes, roles, scale)) is None:
        return
    read_as = f"at site.scale: {scale:g}" if options.scale else f"in {unit_called(scale)}"
    cause, unit = f"read {read_as}, its doors would be {door * scale:.3g} m wide", likely_unit(door)
    if unit and not options.scale:
        cause += f", so its unit is likely wrong. In {unit} they are {door * METRES_PER_UNIT[unit]:.2f} m."
        key = "site.unit"
    else:
        cause += f", so it may be drawn at a paper scale. {paper_scale(door, file.scale)} Measure a known length."
        key = "site.scale, the metres that one unit of the drawing stands for (--scale in pedca init)"
    if options.unit or options.scale or options.has_outline:
        notes.append(f"{cause} Check {key}.")
    elif unit:
        raise UnitError(f"{file.path}: {cause} Set {key}.", unit, partial(_read, file, replace(options, unit=unit)))
    else:
        raise problem_at(file.path, None, f"{cause} Set {key}.")


def _layers_by_role(roles: Roles, options: ReadingOptions, notes: list[str]) -> dict[str, list[str]]:
    """Return the roles in the form of `site.layers`, and note which of them are guesses."""
    layers, guessed = {}, []
    named = {name.lower() for names in options.layers.values() for name in names}
    for role in ("obstacles", "doors", "windows", "stairs", "exits", "starts", IGNORED):
        alike = (role, OPENINGS) if role in ("doors", "windows") else (role,)
        if in_role := [layer for layer in roles if roles[layer] in alike]:
            layers[role] = in_role
        if unnamed := [layer for layer in in_role if layer.lower() not in named]:
            guessed.append(f"{role}: {listed(unnamed)}")
    if guessed:
        cause = f"these layers are told by their names or by what they hold: {'; '.join(guessed)}."
        notes.append(f"{cause} Confirm or change that in site.layers.")
    return layers


def _by_walls(
    file: DxfFile, entities: list[Entity], roles: Roles, scale: float, options: ReadingOptions, notes: list[str]
) -> tuple[Drawing, list[Stroke]]:
    path = file.path
    drawn = strokes_of([part for part in entities if roles[part.layer] not in AREA_ROLES], path, TOLERANCE / scale)
    strokes = [stroke.scaled(scale) for stroke in drawn]
    _check_scale(file, strokes, roles, scale, options, notes)
    roles |= _guess_by_content(strokes, roles, options)
    if not options.has_outline and not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        cause = "no layer holds walls, and none is named jps-walkablearea. Say which with site.layers.obstacles or"
        raise problem_at(path, None, f"{cause} site.layers.walkable. {suggestion('', roles)}")
    marked = no_shapes()
    for role in ("exits", "starts"):
        marks = strokes_of([part for part in entities if roles[part.layer] == role], path, TOLERANCE / scale, False)
        with placed(path):
            marked[role], drawn = shapes_for(role, marks, marked, TOLERANCE / scale, notes), drawn + marks
    walls = listed([f'"{layer}"' for layer, role in roles.items() if role == "obstacles"])
    with placed(path, subject=f"with walls on {walls}"):
        drawing = read_architects_plan(strokes, roles, options, bool(marked["exits"]))
    drawing = drawing.moved(lambda points: points / scale)
    drawing.areas |= numbered_areas(marked, drawing.walkable)
    drawing.layers = _layers_by_role(roles, options, notes)
    return drawing, drawn


def _read(file: DxfFile, options: ReadingOptions) -> Drawing:
    path, contents, notes, stated = file.path, contents_of(file), list[str](), options.scale or file.scale
    scale = METRES_PER_UNIT[options.unit] if options.unit else stated or 1.0
    readable, skipped = [entity.layer for entity in contents.entities], [layer for layer, _ in contents.skipped]
    layers = dict.fromkeys([*readable, *skipped, *contents.missing.values()])
    for name in (name for role, names in options.layers.items() if role != IGNORED for name in names):
        if name.lower() not in map(str.lower, layers):
            raise problem_at(path, None, f'nothing is drawn on a layer "{name}". {suggestion(name, layers)}')
    roles: Roles = {layer: role_named(layer, options) for layer in layers}
    if "walkable" in roles.values():
        drawing, strokes = _by_outline(path, _shown(contents, roles, notes), roles, scale, notes)
    else:
        roles = _guess_by_name(roles, options)
        drawing, strokes = _by_walls(file, _shown(contents, roles, notes), roles, scale, options, notes)
    _note_losses(contents, strokes, roles, notes)
    shown = {entity.layer for entity in contents.entities if not entity.is_hidden}
    shown |= {layer for layer, kind in contents.skipped if kind not in ANNOTATIONS}
    if unread := [layer for layer in layers if layer in shown and not roles[layer] and "jps" not in layer.lower()]:
        notes.append(
            f"these layers are not read: {listed(unread, 30)}. If one holds walls, name it in site.layers.obstacles; "
            "and else in site.layers.ignored."
        )
    drawing.scale, drawing.notes, drawing.backdrop = stated, notes + drawing.notes, _backdrop(strokes, scale)
    return drawing


def read_dxf(path: Path, options: ReadingOptions) -> Drawing:
    if options.unit and options.scale:
        raise problem_at(path, None, "site.unit and site.scale both give the size of its unit. Give one or the other.")
    with collector_paused():
        return _read(DxfFile(path), options)
