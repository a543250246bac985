"""The actions of the tools that draw equipment, and those that act on several objects in one step."""

import copy
import math
from typing import Any

import numpy as np

from pedca.editor.actions import STAIR_WIDTH, Action, Edit
from pedca.editor.flights import STAIRS, flight_between, flights_on, move_flight
from pedca.editor.floors import floor_names
from pedca.editor.names import area_names, new_name, one_or_list
from pedca.editor.nested import list_at, mapping_at, value_at
from pedca.editor.short_forms import lengthen_above
from pedca.errors import InputError, KeyPath
from pedca.files.documents import parse_yaml
from pedca.scenario.written_shapes import as_shapes

# These metres, and the rate, apply until the user changes them.
ESCALATOR_WIDTH, ROW_DEPTH, SEAT_WIDTH, LANE_WIDTH, LANE_PITCH = 1.0, 0.9, 0.5, 0.6, 1.0
LANE_RATE = "25/min"
BETWEEN_FLOORS = {"lift": "A lift", "flight": "A flight", "escalator": "An escalator"}
LISTED_SHAPES = {"wall": "obstacles", "cleared": "cleared"}


def _fitting(length: float, pitch: float) -> int:
    return math.floor(length / pitch + 1e-6)


class DrawingEdit(Edit):
    def _unused_name(self, stem: str) -> str:
        """Return a name that no area, floor, group, lift, stair or measure has."""
        entries = [*list_at(self.data, STAIRS), *list_at(self.data, ("groups",))]
        sections = (("site", "lifts"), ("measure", "lines"), ("measure", "areas"))
        taken = [name for section in sections for name in mapping_at(self.data, section)]
        taken += [str(value_at(entry, ("name",))) for entry in entries]
        return new_name(stem, [*taken, *area_names(self.document), *floor_names(self.document)])

    def _add_flight(self, action: Action) -> None:
        is_escalator = action.kind == "escalator"
        ends = flight_between(
            self.document, self.floor, action.points, ESCALATOR_WIDTH if is_escalator else STAIR_WIDTH
        )
        escalator = {"escalator": {"direction": "up"}} if is_escalator else {}
        self._append(STAIRS, {"name": self._unused_name(action.kind)} | escalator | ends)

    def _add_seating(self, action: Action) -> None:
        """Add a block that faces south, and a crowd that fills it."""
        width, depth = np.ptp(action.points, axis=0)
        rows, seats = _fitting(depth, ROW_DEPTH), _fitting(width, SEAT_WIDTH)
        if not (rows and seats):
            raise InputError(f"A block of seats needs at least {SEAT_WIDTH} m by {ROW_DEPTH} m. Drag a larger box.")
        corners, name = self.floor.in_file(action.points), self._unused_name("seats")
        box = [bound(axis) for bound in (min, max) for axis in zip(*corners, strict=True)]
        goal = {"goal": one_or_list(exits)} if (exits := self._exits()) else {}
        self._append(("groups",), {"name": name, "start": name} | goal)
        self._put((*self.floor.key, "seating", name), {"box": box, "rows": rows, "seats": seats, "facing": "south"})

    def _add_gate_line(self, action: Action) -> None:
        """Add a barrier, a row of doors through it, and one gate that limits the rate of each door."""
        start, end = np.array(action.points)
        if not (lanes := _fitting(length := math.dist(start, end), LANE_PITCH)):
            raise InputError(f"A gate line needs at least {LANE_PITCH:g} m for one lane. Drag a longer line.")
        step, name = (end - start) / length * LANE_PITCH, self._unused_name("gates")
        (first,) = self.floor.in_file((start + end) / 2 - step * (lanes - 1) / 2)
        self._append((*self.floor.key, "obstacles"), {"line": self.floor.in_file(action.points)}, as_shapes)
        self._append(("gates",), {"area": name, "rate": LANE_RATE})
        row = {"at": first, "width": LANE_WIDTH, "repeat": lanes, "step": (step.round(4) + 0.0).tolist()}
        self._put((*self.floor.key, "doors", name), row)

    def draw(self, action: Action) -> None:
        if action.kind in BETWEEN_FLOORS and len(floor_names(self.document)) < 2:
            raise InputError(f"{BETWEEN_FLOORS[action.kind]} joins floors. Press Add floor first.")
        if action.kind == "lift":
            self._put(("site", "lifts", self._unused_name("lift")), {"at": self.floor.in_file(action.points)[0]})
        elif action.kind in BETWEEN_FLOORS:
            self._add_flight(action)
        elif action.kind == "seating":
            self._add_seating(action)
        elif action.kind == "gates":
            self._add_gate_line(action)
        else:
            super().draw(action)

    def move(self, action: Action) -> None:
        if flight := next((each for each in flights_on(self.document, self.floor) if each.key == action.key), None):
            move_flight(self.document, flight, action.points, self.floor)
        else:
            super().move(action)

    def set(self, action: Action) -> None:
        lengthen_above(self.data, action.key)
        super().set(action)

    def append(self, action: Action) -> None:
        """Add a name to a list, such as a stop to those of a group."""
        self._append(action.key, action.text)
        self.selected = ()

    def delete(self, action: Action) -> None:
        """Delete a key, or those of the parts. The last of a list goes first, so that the other keys stay valid."""
        parts = action.parts or [action]
        for part in sorted(parts, key=lambda part: [(isinstance(step, str), step) for step in part.key], reverse=True):
            lengthen_above(self.data, part.key)
            super().delete(part)

    def several(self, action: Action) -> None:
        """Apply the parts as one step, and leave the selection as it is."""
        for part in action.parts:
            getattr(self, part.do)(part)
        self.selected = ()

    def _copy_users(self, source: Any, old: str, new: str) -> None:
        """Give a copied area the original's gates and crowds, and let a copied exit serve the original's crowds."""
        for gate in list_at(source, ("gates",)):
            if old in map(str, list_at(gate, ("area",))):
                self._append(("gates",), copy.deepcopy(gate) | {"area": new})
        for group in list_at(source, ("groups",)):
            if list(map(str, list_at(group, ("start",)))) == [old]:
                self._append(("groups",), copy.deepcopy(group) | {"name": new, "start": new})
        for group in list_at(self.data, ("groups",)):
            if old in map(str, goals := list_at(group, ("goal",))):
                group["goal"] = [*goals, new]

    def _add_copy(self, source: Any, part: Action) -> KeyPath:
        value = copy.deepcopy(value_at(source, part.key))
        if part.kind in LISTED_SHAPES:
            self._append((*self.floor.key, LISTED_SHAPES[part.kind]), value, as_shapes)
        elif part.key[:2] == STAIRS:
            self._append(STAIRS, value | {"name": self._unused_name(part.kind)})
        else:
            old = str(part.key[-1])
            name = self._unused_name(old.rstrip("0123456789").removesuffix("_") or part.kind)
            is_of_floor = part.kind in ("area", "door", "seating")
            if part.key[0] == "measure" and self.floor.name:
                value = (value if isinstance(value, dict) else {"shape": value}) | {"floor": self.floor.name}
            if is_of_floor:
                self._copy_users(source, old, name)
            self._put((*self.floor.key, part.key[-2], name) if is_of_floor else (*part.key[:-1], name), value)
        return self.selected

    def paste(self, action: Action) -> None:
        """Add copies of shapes at new points. The `text` is the scenario as it was when they were copied."""
        source = parse_yaml(action.text, "the copy")[0]
        for part in action.parts:
            self.move(Action(do="move", key=self._add_copy(source, part), points=part.points))
