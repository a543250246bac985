"""The actions by which the page edits a scenario. Each changes the data, and the text is then rewritten to match."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

import shapely
from pydantic import BaseModel, ConfigDict, Field

from pedca.editor.backdrop import SCALE_UNTIL_SET, is_of_kind, picture_scale
from pedca.editor.dxf_layers import roles_of_layers, written_layers
from pedca.editor.exit_use import shut_names
from pedca.editor.floors import EditedFloor, floor_names, lists_floors, top_level
from pedca.editor.names import EXITS, GROUPS, STAIRS, area_names, new_name, one_or_list, place_names
from pedca.editor.nested import list_at, mapping_at, put, remove, value_at
from pedca.editor.new_floors import floor_like, make_ground_floor
from pedca.editor.renaming import delete_key, rename_entry, rename_key
from pedca.editor.shapes import move_shape, shapes_on
from pedca.errors import InputError, KeyPath, excerpt
from pedca.files.documents import Document, parse_yaml
from pedca.quantities import in_base_units
from pedca.scenario.schema import model_as_mapping
from pedca.scenario.site_schema import LayerRole
from pedca.scenario.written_shapes import as_shapes
from pedca.settings import as_list

DOOR_WIDTH, STAIR_WIDTH, STOREY_HEIGHT = 1.0, 1.2, 3.0  # These metres apply until the user changes them.
CROWD_DENSITY = 1.0  # people/m²
Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]


class Action(BaseModel):
    """An action as the page sends it, with points in the page's coordinates."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    do: Literal["draw", "move", "delete", "rename", "set", "add", "layer", "scale", "append", "several", "paste"]
    kind: str = ""
    key: tuple[int | str, ...] = ()
    points: list[tuple[Coordinate, Coordinate]] = []
    is_box: bool = False
    size: Annotated[float, Field(gt=0, le=1000)] | None = None
    text: str = ""
    role: LayerRole = "ignored"
    parts: list["Action"] = []


@dataclass
class Edit:
    document: Document
    floor: EditedFloor
    start_text: str
    """The changes are made in this text."""
    open_exits: Callable[[], list[str]]
    """This builds the site, and returns the doors that lead outside."""
    selected: KeyPath = ()
    """The page should show this key next."""
    consequences: list[str] = field(default_factory=list)
    """The user must agree to these further changes, which the action brings with it."""

    @property
    def data(self) -> dict[str, Any]:
        return self.document.data

    def _new_name(self, stem: str) -> str:
        groups = [str(value_at(group, ("name",))) for group in list_at(self.data, ("groups",))]
        taken = [*area_names(self.document), *mapping_at(self.data, ("measure", "lines")), *groups]
        return new_name(stem, [*taken, *floor_names(self.document)])

    def _put(self, key: KeyPath, value: Any) -> None:
        put(self.data, key, value)
        self.selected = key

    def _append(self, key: KeyPath, value: Any, as_entries: Callable[[Any], list[Any]] = as_list) -> None:
        entries = [] if (written := value_at(self.data, key)) is None else as_entries(written)
        put(self.data, key, [*entries, value])
        self.selected = (*key, len(entries))

    def _exits(self) -> list[str]:
        """Return the groups' goals or, while there are none, the exits and the areas that are named like them."""
        goals = [str(name) for group in list_at(self.data, ("groups",)) for name in list_at(group, ("goal",))]
        if goals:
            return list(dict.fromkeys(goals))
        named = [name for name in area_names(self.document) if name.startswith(EXITS)]
        others = [name for name in self.open_exits() if not name.startswith(EXITS)]
        return [name for name in (*named, *others) if name not in shut_names(self.data)]

    def _add_group(self, name: str, count: int, start: str) -> None:
        goal = {"goal": one_or_list(exits)} if (exits := self._exits()) else {}
        self._append(("groups",), {"name": name, "count": count, "start": start} | goal)

    def _add_door(self, action: Action, at: list[float]) -> None:
        """Add a door. A group that may take any of the exits may also take a new one."""
        exits, name = set(self._exits()), action.text or self._new_name(action.kind)
        self._put((*self.floor.key, "doors", name), {"at": at, "width": _metres(action.size or DOOR_WIDTH)})
        for group in list_at(self.data, ("groups",)) if action.kind == "exit" else ():
            goals = list_at(group, ("goal",))
            if isinstance(group, dict) and (not goals or set(map(str, goals)) == exits) and "table" not in group:
                group["goal"] = one_or_list([*goals, name])

    def _shape(self, action: Action, is_line: bool) -> Any:
        points = self.floor.in_file(action.points)
        if len(points) < (2 if is_line or action.is_box else 3):
            raise InputError("That needs more points.")
        # A box in the file's axes would be askew on the page.
        if action.is_box and self.floor.ground.frame.is_turned:
            return self.floor.in_file(shapely.MultiPoint(action.points).envelope.exterior.coords[:-1])
        if action.is_box:
            return {"box": [bound(axis) for bound in (min, max) for axis in zip(*points, strict=True)]}
        return {"line": points} if is_line else points

    def draw(self, action: Action) -> None:
        kind, plan = action.kind, self.floor.key
        if kind in ("door", "exit"):
            self._add_door(action, self.floor.in_file(action.points)[0])
        elif kind == "stairwell":
            if len(floor_names(self.document)) < 2:
                raise InputError("A stairwell joins floors. Add a floor first.")
            stairwell = {"at": self.floor.in_file(action.points)[0], "width": _metres(action.size or STAIR_WIDTH)}
            self._put(("site", "stairwells", self._new_name("stairs")), stairwell)
        elif kind in ("wall", "obstacle", "cleared"):
            key = (*plan, "cleared" if kind == "cleared" else "obstacles")
            self._append(key, self._shape(action, kind == "wall"), as_shapes)
        elif kind == "outline":
            self._put((*plan, "walkable"), self._shape(action, False))
        elif kind == "line":
            floor = {"floor": self.floor.name} if self.floor.name else {}
            self._put(("measure", "lines", self._new_name("line")), floor | self._shape(action, True))
        else:
            name = self._new_name("crowd" if kind == "crowd" else "area")
            self._put((*plan, "areas", name), self._shape(action, False))
            if kind == "crowd":
                drawn = shapely.MultiPoint(action.points).envelope if action.is_box else shapely.Polygon(action.points)
                self._add_group(name, max(1, round(CROWD_DENSITY * drawn.area)), name)

    def move(self, action: Action) -> None:
        if not (shape := next((drawn for drawn in shapes_on(self.data, self.floor) if drawn.key == action.key), None)):
            raise InputError("That shape is no longer there.")
        move_shape(self.data, shape, action.points, self.floor)
        if action.size and shape.form == "point" and abs(action.size - shape.size) > 1e-3:
            put(self.data, (*shape.key, "width"), _metres(action.size))
        self.selected = shape.key

    def _exits_under(self, key: KeyPath) -> list[str]:
        """Return the exits of the drawing whose place the door at this key has taken."""
        doors = [shape for shape in shapes_on(self.data, self.floor) if shape.key == key and shape.kind == "door"]
        return [
            name
            for door in doors
            for name, line in (self.floor.drawing.doorways if self.floor.drawing else {}).items()
            if name == door.name or line.dwithin(shapely.Point(door.points[0]), door.size / 2)
        ]

    def delete(self, action: Action) -> None:
        """Delete a key. A drawing cannot be changed, so an exit that came from one is shut by a gate instead."""
        uncovered = self._exits_under(action.key)
        self.consequences += delete_key(self.document, action.key, uncovered)
        for name in uncovered:
            put(self.data, ("gates",), [*list_at(self.data, ("gates",)), {"area": name, "open": []}])
            self.consequences.append(f'The exit "{name}" is in the drawing, so it gets a gate that never opens.')

    def rename(self, action: Action) -> None:
        key, name = action.key, action.text.strip()
        holder = mapping_at(self.data, key[:-1])
        if key[-1] not in holder or not name:
            raise InputError("Give it a name.")
        if name != key[-1]:
            if name in holder or (key[0] == "site" and name in place_names(self.document)):
                raise InputError(f'The name "{name}" is taken.')
            self.consequences += rename_key(self.document, key, name)
        self.selected = (*key[:-1], name)

    def set(self, action: Action) -> None:
        """Set a key from a field of a form. The action's `kind` says how its text is to be read."""
        key, text = action.key, action.text.strip()
        if key[0] == "model" and "model" in self.data:
            self.data["model"] = model_as_mapping(self.data["model"])
        if key[-1] == "name" and key[:-2] in (GROUPS, STAIRS):
            self.consequences += rename_entry(self.document, key[:-1], text)
        elif not text:
            remove(self.data, key)
        elif action.kind == "text":
            put(self.data, key, text)
        elif action.kind == "names" and not text.startswith(("[", "{")):
            put(self.data, key, one_or_list([name.strip() for name in text.split(",") if name.strip()]))
        else:
            put(self.data, key, _typed_value(text))

    def _add_floor(self) -> None:
        floor = floor_like(self.data, self.floor)
        if not lists_floors(self.data):
            self.start_text = make_ground_floor(self.data, self.start_text)
        level = max(map(top_level, self.data["site"]["floors"].values())) + STOREY_HEIGHT
        self._put(("site", "floors", self._new_name("floor")), {"level": _metres(level)} | floor)

    def add(self, action: Action) -> None:
        if action.kind == "floor":
            self._add_floor()
        elif action.kind == "group":
            self._add_group(self._new_name("group"), 10, "everywhere")
        else:
            area = next(reversed(area_names(self.document)), "")
            self._append(("gates",), {"area": area, "rate": "25/min"})

    def layer(self, action: Action) -> None:
        """Give a layer a role. The guessed layers are written out too, since a named role is no longer guessed."""
        if not is_of_kind(self.floor, ".dxf"):
            raise InputError("Only a DXF file has layers to switch.")
        written, roles = written_layers(self.data, self.floor), roles_of_layers(self.data, self.floor)
        for role in dict.fromkeys([*written, roles.get(action.text, action.role), action.role]):
            before = written.get(role) or [layer for layer in roles if roles[layer] == role]
            names = [name for name in before if name.lower() != action.text.lower()]
            names += [action.text] if role == action.role else []
            if not names:
                remove(self.data, (*self.floor.key, "layers", role))
            elif names != written.get(role):
                put(self.data, (*self.floor.key, "layers", role), names)

    def scale(self, action: Action) -> None:
        """Set a picture's scale, and move the shapes so that they stay in place on the picture."""
        try:
            factor = float(in_base_units(parse_yaml(action.text, "")[0], "length")) / math.dist(*action.points)
        except (TypeError, ValueError, ZeroDivisionError):
            factor = 0
        scale = float(f"{factor * (before := picture_scale(self.data, self.floor) or SCALE_UNTIL_SET):.4g}")
        if not is_of_kind(self.floor, ".png") or not 1e-4 <= scale <= 1000:
            raise InputError("Mark two points on the picture, and give the length between them, such as 12.5 or 40 ft.")
        for shape in shapes_on(self.data, self.floor):
            if not self.floor.name or shape.key[: len(self.floor.key)] == self.floor.key:
                move_shape(self.data, shape, self.floor.on_page(shape.points * scale / before), self.floor)
        put(self.data, (*self.floor.key, "scale"), scale)


def _typed_value(text: str) -> Any:
    try:
        return parse_yaml(text, "")[0]
    except InputError as error:
        cause = error.problems[0].cause  # A field has no lines to point to.
        raise InputError(f'"{excerpt(text, 30)}" {cause}' if cause.startswith(("is ", "has ")) else cause) from error


def _metres(length: float) -> float:
    return int(rounded) if (rounded := round(float(length), 2)).is_integer() else rounded
