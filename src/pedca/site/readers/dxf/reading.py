"""A DXF file as a drawing: by its outline if a layer holds one, and else by its walls."""

from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import shapely

from pedca.errors import problem_at, suggestion
from pedca.quantities import METRES_PER_UNIT, unit_called
from pedca.site.plan import Drawing
from pedca.site.readers.dxf.architect import read_architects_plan
from pedca.site.readers.dxf.documents import DxfFile
from pedca.site.readers.dxf.entities import ANNOTATIONS, Contents, Entity, contents_of
from pedca.site.readers.dxf.fabric import Roles
from pedca.site.readers.dxf.layers import IGNORED, OPENINGS, layers_like_walls, meaning_of
from pedca.site.readers.dxf.outlines import shapes_for
from pedca.site.readers.dxf.strokes import TOLERANCE, Stroke, strokes_of
from pedca.site.readers.dxf.symbols import flights_in, swings_in
from pedca.site.readers.dxf.units import likely_scale
from pedca.site.readers.roles import (
    ReadingOptions,
    UnitError,
    assemble,
    listed,
    no_shapes,
    numbered,
    placed,
    role_named,
)
from pedca.site.shapes import Shape

AREA_ROLES = ("walkable", "exits", "starts")
SMALLEST_DETAIL = 0.08  # metres; less is left out of the picture


def _shown(contents: Contents, roles: Roles, notes: list[str]) -> list[Entity]:
    """What a CAD program shows. Outlines that are all hidden still count, since they are often drawn only for us."""
    visible = {roles[entity.layer] for entity in contents.entities if not entity.is_hidden}
    kept = [each for each in contents.entities if not each.is_hidden or roles[each.layer] in set(AREA_ROLES) - visible]
    lost = Counter(each.layer for each in contents.entities) - Counter(each.layer for each in kept)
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
    if loose := [
        f'"{each.layer}" at ({x:g}, {y:g})' for each in strokes if is_read(each.layer) for x, y in each.open_ends
    ]:
        notes.append(f"these boundaries of a HATCH do not close, and are left out: {listed(loose)}.")


def _backdrop(strokes: list[Stroke], scale: float) -> Shape:
    lines = [line for stroke in strokes for line in stroke.all_lines()]
    kept = [shapely.LineString(line) for line in lines if np.ptp(line, axis=0).max() * scale > SMALLEST_DETAIL]
    return shapely.MultiLineString(kept).simplify(2 * TOLERANCE / scale, preserve_topology=False)


def _by_outline(
    path: Path, entities: list[Entity], roles: Roles, scale: float, notes: list[str]
) -> tuple[Drawing, list[Stroke]]:
    shapes, strokes = no_shapes(), []
    for role in (*AREA_ROLES, "obstacles", "windows"):
        own = strokes_of(
            [each for each in entities if roles[each.layer] == role], path, TOLERANCE / scale, role not in AREA_ROLES
        )
        with placed(path, subject=f'the layer "{", ".join(dict.fromkeys(each.layer for each in own))}"'):
            role = "obstacles" if role == "windows" else role
            shapes[role] += shapes_for(role, own, shapes, TOLERANCE / scale, notes)
        strokes += own
    return assemble(path, shapes), strokes


def _guess_by_name(roles: Roles, options: ReadingOptions) -> Roles:
    """A role that the user maps is found only by their names."""
    both = {name.lower() for name in options.layers.get("doors", [])} & {
        name.lower() for name in options.layers.get("windows", [])
    }
    guesses: Roles = {}
    for layer, role in roles.items():
        meaning = meaning_of(layer)
        is_mapped = (meaning != IGNORED and meaning in options.layers) or (
            meaning == OPENINGS and "doors" in options.layers
        )
        guesses[layer] = OPENINGS if layer.lower() in both else role or (None if is_mapped else meaning)
    return guesses


def _guess_by_content(strokes: list[Stroke], roles: Roles, options: ReadingOptions) -> Roles:
    """For layers whose names say nothing. In metres."""
    unknown = defaultdict(list)
    for stroke in strokes:
        if roles[stroke.layer] is None:
            unknown[stroke.layer].append(stroke)
    guesses: Roles = {}
    if "doors" not in options.layers:
        leaves = Counter(
            each.stroke.layer
            for each in swings_in([each for own in unknown.values() for each in own])
            if each.leaf is not None
        )
        for layer, own in unknown.items():
            in_doors = sum(any(meaning_of(block.name) == "doors" for block in stroke.blocks) for stroke in own)
            longest = max((np.ptp(line, axis=0).max() for stroke in own for line in stroke.all_lines()), default=0)
            guesses |= {layer: "doors"} if max(6 * leaves[layer], 2 * in_doors) >= len(own) and longest < 3 else {}
    if "obstacles" not in options.layers and not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        guesses |= dict.fromkeys(
            layers_like_walls({layer: own for layer, own in unknown.items() if layer not in guesses}), "obstacles"
        )
    if "stairs" not in options.layers and "stairs" not in roles.values():
        guesses |= {layer: "stairs" for layer, own in unknown.items() if layer not in guesses and flights_in(own)}
    return roles | guesses


def _checked_scale(
    path: Path, strokes: list[Stroke], roles: Roles, scale: float, options: ReadingOptions, notes: list[str]
) -> None:
    if not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        roles = {layer: role or "obstacles" for layer, role in roles.items()}
    likely, door = likely_scale(strokes, roles, scale)
    if door is not None:
        cause = (
            f"read in {unit_called(scale)}, its doors would be {door * scale:.3g} m wide, so its unit is likely wrong. "
            f"In {unit_called(likely)} they are {door * likely:.2f} m."
        )
        if not options.unit and not options.has_outline:
            raise UnitError(f"{path}: {cause} Set site.unit.", unit_called(likely))
        notes.append(f"{cause} Check site.unit.")


def _layers_by_role(roles: Roles, options: ReadingOptions, notes: list[str]) -> dict[str, list[str]]:
    """As `site.layers` would say it; with a note of those that are guesses."""
    layers, guessed = {}, []
    named = {name.lower() for names in options.layers.values() for name in names}
    for role in ("obstacles", "doors", "windows", "stairs", "exits", "starts", IGNORED):
        alike = (role, OPENINGS) if role in ("doors", "windows") else (role,)
        if own := [layer for layer in roles if roles[layer] in alike]:
            layers[role] = own
        if own := [layer for layer in own if layer.lower() not in named]:
            guessed.append(f"{role}: {listed(own)}")
    if guessed:
        cause = f"these layers are told by their names or by what they hold: {'; '.join(guessed)}."
        notes.append(f"{cause} Confirm or change that in site.layers.")
    return layers


def _by_walls(
    path: Path, entities: list[Entity], roles: Roles, scale: float, options: ReadingOptions, notes: list[str]
) -> tuple[Drawing, list[Stroke]]:
    drawn = strokes_of([each for each in entities if roles[each.layer] not in AREA_ROLES], path, TOLERANCE / scale)
    _checked_scale(path, drawn, roles, scale, options, notes)
    strokes = [stroke.scaled(scale) for stroke in drawn]
    roles |= _guess_by_content(strokes, roles, options)
    if not options.has_outline and not any(roles[stroke.layer] == "obstacles" for stroke in strokes):
        cause = "no layer holds walls, and none is named jps-walkablearea. Say which with site.layers.obstacles or"
        raise problem_at(path, None, f"{cause} site.layers.walkable. {suggestion('', roles)}")
    marked = no_shapes()
    for role in ("exits", "starts"):
        own = strokes_of([each for each in entities if roles[each.layer] == role], path, TOLERANCE / scale, False)
        with placed(path):
            marked[role], drawn = shapes_for(role, own, marked, TOLERANCE / scale, notes), drawn + own
    walls = listed([f'"{layer}"' for layer, role in roles.items() if role == "obstacles"])
    with placed(path, subject=f"with walls on {walls}"):
        drawing = read_architects_plan(strokes, roles, options.has_outline, bool(marked["exits"]))
    drawing = drawing.moved(lambda points: points / scale)
    drawing.areas |= numbered("exit", marked["exits"], drawing.walkable) | numbered(
        "start", marked["starts"], drawing.walkable
    )
    drawing.layers = _layers_by_role(roles, options, notes)
    return drawing, drawn


def read_dxf(path: Path, options: ReadingOptions) -> Drawing:
    file, notes = DxfFile(path), list[str]()
    contents, scale = contents_of(file), METRES_PER_UNIT[options.unit] if options.unit else file.scale or 1.0
    layers = dict.fromkeys(
        [
            *(each.layer for each in contents.entities),
            *(layer for layer, _ in contents.skipped),
            *contents.missing.values(),
        ]
    )
    for name in (name for role, names in options.layers.items() if role != IGNORED for name in names):
        if name.lower() not in map(str.lower, layers):
            raise problem_at(path, None, f'nothing is drawn on a layer "{name}". {suggestion(name, layers)}')
    roles: Roles = {layer: role_named(layer, options) for layer in layers}
    if "walkable" in roles.values():
        drawing, strokes = _by_outline(path, _shown(contents, roles, notes), roles, scale, notes)
    else:
        roles = _guess_by_name(roles, options)
        drawing, strokes = _by_walls(path, _shown(contents, roles, notes), roles, scale, options, notes)
    _note_losses(contents, strokes, roles, notes)
    shown = {each.layer for each in contents.entities if not each.is_hidden} | {
        layer for layer, kind in contents.skipped if kind not in ANNOTATIONS
    }
    if unread := [layer for layer in layers if layer in shown and not roles[layer] and "jps" not in layer.lower()]:
        notes.append(
            f"these layers are not read: {listed(unread, 30)}. If one holds walls, name it in site.layers.obstacles; "
            "and else in site.layers.ignored."
        )
    drawing.scale, drawing.notes, drawing.backdrop = file.scale, notes + drawing.notes, _backdrop(strokes, scale)
    return drawing
