"""The keys of a scenario's `site`. Their docstrings are the reference in `docs/keys.md`."""

from contextlib import suppress
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pedca import limits
from pedca.scenario.written_shapes import FORMS, Box, Point, WrittenShape, WrittenShapes, checked_form
from pedca.settings import ACCELERATION, LENGTH, SPEED, TIME, Name, Names, Number, Settings, Share, Whole
from pedca.site.seating import COMPASS


def _colour(value: Any) -> str:
    from PIL import ImageColor

    text = f"rgb({', '.join(map(str, value))})" if isinstance(value, list) else str(value)
    with suppress(ValueError):
        if max(ImageColor.getrgb(text)) <= 255:
            return text
    raise ValueError('should be a colour such as red, "#ff0000" (in quotes) or [255, 0, 0]')


def _facing(value: Any) -> Any:
    if (isinstance(value, str) and value in COMPASS) or (isinstance(value, list | tuple) and len(value) == 2):
        return value
    raise ValueError("should be north, east, south, west or a point [x, y]")


READER_KEYS = {"streets", "unit", "crs", "scale", "layers", "colours", "door_frame"}
SOURCE_KEYS = ("walkable", "file", "elevation")
ADDED_KEYS = ("obstacles", "cleared", "areas", "doors")
ADDED_TO_A_FILE = (*ADDED_KEYS, "seating")
Colour = Annotated[str, BeforeValidator(_colour)]
LayerRole = Literal["walkable", "obstacles", "exits", "starts", "doors", "windows", "stairs", "ignored"]
DoorWidth = Annotated[Number, Field(ge=0.4, le=50), LENGTH]


Offset = Annotated[Number, Field(ge=-10_000, le=10_000), LENGTH]


class RowSettings(Settings):
    repeat: Annotated[Whole, Field(ge=1, le=limits.MEASURES)] | None = None
    """This makes a row of that many, from `<name>_1` on. The name without a number means them all."""
    step: tuple[Offset, Offset] | None = None
    """With `repeat`, each lies this `[x, y]` beyond the one before, in metres whatever the unit of the coordinates."""

    @model_validator(mode="after")
    def _repeats_step(self) -> Self:
        if (self.repeat is None) != (self.step is None):
            raise ValueError("give both repeat and step")
        if self.step is not None and not any(self.step):
            raise ValueError("step is [0, 0], so all of the row would be in one place")
        return self


class AreaRow(RowSettings):
    shape: WrittenShape


def _shape_or_row(value: Any) -> Any:
    if not isinstance(value, dict) or value.keys().isdisjoint(AreaRow.model_fields):
        return value if isinstance(value, AreaRow) else checked_form(value)
    if unknown := [key for key in value if key not in (*FORMS, *AreaRow.model_fields)]:
        raise ValueError(f'has the unknown key "{unknown[0]}". A row has a shape, repeat and step')
    if form := {key: value[key] for key in FORMS if key in value}:
        value = {key: item for key, item in value.items() if key not in form} | {"shape": form}
    return AreaRow.model_validate(value)


class DoorSettings(RowSettings):
    at: Point
    """The door's middle is at this `[x, y]`, on the wall or near it."""
    width: DoorWidth
    """The door has this clear width in metres, whatever the unit of the coordinates."""


class SeatingSettings(Settings):
    box: Box
    """The block fills this `[x0, y0, x1, y1]`, with the seatway of its front row but without its aisles."""
    rows: Annotated[Whole, Field(ge=1, le=500)]
    """The block has this many rows, each from 0.6 to 2 m deep."""
    seats: Annotated[Whole, Field(ge=1, le=500)]
    """Each row has this many seats, each from 0.4 to 1.5 m wide."""
    facing: Annotated[Literal["north", "east", "south", "west"] | Point, BeforeValidator(_facing)]
    """The seats face this side of the box, where y grows to the north. A point `[x, y]` means the side toward it."""
    rise: Annotated[Number, Field(ge=0, le=2), LENGTH] | None = None
    """Each row is this many metres above the one in front. The ground beside the block is then a stepped aisle."""
    seatway: Annotated[Number, Field(ge=0.3, le=1.8), LENGTH] | None = None
    """The way along each row has this clear width in metres. By default it is half the depth of a row."""


class PlanSettings(Settings):
    """The keys of one plan."""

    walkable: WrittenShape = None
    """People can walk in this [shape](scenarios.md#shapes-and-units). Beside `file`, it is the floor's outline."""
    file: str | None = None
    """The plan or building is read from this `.dxf`, `.ifc`, `.geojson`, `.wkt`, `.png`, `.map` or `.smv` file.
    Paths are relative to the scenario."""
    obstacles: WrittenShapes = []
    """Obstacles are polygons, or lines for thin walls and belts."""
    cleared: WrittenShapes = []
    """These polygons are open floor, whatever the file has there. Use one to remove a wall that is wrong."""
    areas: dict[Name, Annotated[Any, BeforeValidator(_shape_or_row)]] = {}
    """These named shapes serve as starts, sources, goals and gates. They add to the areas that the file names.
    With `repeat` and `step`, an area is a [row](scenarios.md#rows)."""
    doors: Annotated[dict[Name, DoorSettings], Field(max_length=limits.MEASURES)] = {}
    """Each door opens the nearest wall, and replaces any opening there. It is also an area and a measured line."""
    seating: Annotated[dict[Name, SeatingSettings], Field(max_length=limits.SEATING)] = {}
    """Each [block of seats](seating.md) is also an area, in which people sit one to a seat. It needs `crowd`."""
    unit: Literal["m", "cm", "mm", "km", "ft", "in"] | None = None
    """The coordinates are in this unit. The default is the file's unit, or else metres."""
    crs: str | None = None
    """This names the coordinate system, such as `EPSG:4326`, for a file that does not state it."""
    elevation: str | None = None
    """Heights are read from this GeoTIFF or ESRI ASCII file. If it is given alone, all that has data is walkable."""
    height_unit: Literal["m", "cm", "ft"] | None = None
    """The heights in `elevation` are in this unit. The default is the file's, or else that of its x and y."""
    streets: bool = False
    """This lets people walk on a block map's streets."""
    scale: Annotated[Number, Field(ge=1e-4, le=1000), LENGTH] | None = None
    """One pixel of a PNG, or one unit of a DXF that is drawn at a paper scale, stands for this many metres."""
    colours: dict[Literal["floor", "wall", "exit", "start"], Colour] = {}
    """A PNG has these colours for `floor` (white), `wall` (black), `exit` (red) and `start` (lime). Write them as
    names, as `"#rrggbb"` or as `[r, g, b]`."""
    layers: dict[LayerRole, Names] = {}
    """This maps your DXF layers or GeoJSON feature types to `walkable`, `obstacles` (walls), `exits`, `starts`,
    `doors`, `windows`, `stairs` and `ignored`."""

    door_frame: Annotated[Number, Field(ge=0, le=0.4), LENGTH] = 0.1
    """In a DXF or IFC file, a door's frame and leaf take this many metres of the gap in the wall. It does not apply
    where the file states the clear width."""

    @property
    def has_plan(self) -> bool:
        return any(getattr(self, key) is not None for key in SOURCE_KEYS)

    @property
    def is_cut_at_levels(self) -> bool:
        """Return whether the file is a fire's grid, whose floors depend on the levels that the scenario gives."""
        return (self.file or "").lower().endswith(".smv")


class FloorSettings(PlanSettings):
    level: Annotated[Number, Field(ge=-9000, le=9000), LENGTH] | None = None
    """The floor is at this height in metres, whatever `unit` says. It is required unless `site.file` has the floor."""
    repeat: Annotated[Whole, Field(ge=1, le=limits.FLOORS)] | None = None
    """This makes that many floors, from `<name>_1` at `level` upward. Their areas and doors are numbered in the same
    way, and the name without a number means them all."""
    rise: Annotated[Number, Field(ge=2, le=100), LENGTH] | None = None
    """With `repeat`, the floors are this many metres apart."""

    @model_validator(mode="after")
    def _repeats_rise(self) -> Self:
        if (self.repeat is None and self.rise is not None) or ((self.repeat or 1) > 1 and self.rise is None):
            raise ValueError("give both repeat and rise")
        return self


class StairEnd(Settings):
    floor: Name
    """The stair leads onto this floor."""
    edge: WrittenShape
    """The edge is a straight line across the stair, on that floor."""


class EscalatorSettings(Settings):
    direction: Literal["up", "down"]
    """The escalator can be used only in this direction."""
    speed: Annotated[Number, Field(ge=0.2, le=1), SPEED] = 0.5
    """The speed is in m/s along the slope."""
    walking: Share = 0.3
    """This share of the people walk on the escalator, if its steps are at least 0.8 m wide."""


class StairSettings(Settings):
    name: Name | None = None
    """By default, stairs are named `stair_1`, `stair_2` and so on. The whole stair is also an area of that name."""
    top: StairEnd
    bottom: StairEnd
    via: Annotated[WrittenShapes, Field(max_length=limits.STAIRS)] = []
    """A stair that turns or winds has these further lines across it, from the top down."""
    escalator: EscalatorSettings | None = None
    """This makes the stair an escalator, whose steps are as wide as its edges."""
    ramp: bool = False
    """This makes the stair a ramp, which wheelchairs can use."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.escalator is not None and (self.via or self.ramp):
            raise ValueError(f"an escalator cannot have {'via' if self.via else 'ramp'}")
        return self


class LiftSettings(Settings):
    at: Point
    """The lift's door is at this `[x, y]`, on a wall or in the open. Its shaft takes up no floor."""
    floors: Names | None = None
    """The lift stops at these floors. By default it stops at all that reach `at`, except the landings of stairs."""
    capacity: Annotated[Whole, Field(ge=1, le=500)] = 10
    """This many people get in, which in practice is fewer than the lift's plate says. A wheelchair counts as three,
    and a bed as ten."""
    speed: Annotated[Number, Field(ge=0.05, le=25), SPEED] = 1.0
    """The lift has this top speed in m/s."""
    acceleration: Annotated[Number, Field(ge=0.05, le=10), ACCELERATION] = 1.0
    """The lift starts and stops at this rate in m/s²."""
    door_time: Annotated[Number, Field(ge=0, le=120), TIME] = 5.0
    """At each stop, the doors take this many seconds to open and close again."""
    transfer_time: Annotated[Number, Field(ge=0, le=60), TIME] = 1.2
    """One person takes this many seconds to get in or out."""
    evacuation: bool = False
    """An evacuation lift shuttles from the highest call to where its passengers leave, and takes no calls between."""


class StairwellSettings(Settings):
    at: Point
    """The middle of the stairwell's doors is at this `[x, y]`, on the wall or just in front of it."""
    width: Annotated[Number, Field(ge=0.6, le=10), LENGTH]
    """Each flight is this many metres wide."""
    door: DoorWidth | None = None
    """The door on each floor has this clear width. By default it is as wide as a flight."""
    riser: Annotated[Number, Field(ge=0.1, le=0.22), LENGTH] = 0.18
    """A step is at most this high."""
    tread: Annotated[Number, Field(ge=0.22, le=0.5), LENGTH] = 0.28
    """A step has this going, which is its depth."""
    floors: Names | None = None
    """The stairwell has a door on these floors. By default it has one on all that reach `at`."""


class SiteSettings(PlanSettings):
    cell: Annotated[Number, Field(ge=0.05, le=1000), LENGTH] | None = None
    """A cell has this side in metres. Each model has a default."""
    floors: Annotated[dict[Name, FloorSettings], Field(max_length=limits.FLOORS)] = {}
    """Named floors replace the single plan, and each takes the keys above except `cell`. The site's `unit` and `crs`
    apply to floors that state none. Beside a `file` that has floors, this adds obstacles, areas and doors to them."""
    stairs: Annotated[list[StairSettings], Field(max_length=limits.STAIRS)] = []
    """These flights join the floors. Write a landing as a small floor."""
    stairwells: Annotated[dict[Name, StairwellSettings], Field(max_length=limits.MEASURES)] = {}
    """Each stairwell is a dog-leg stair behind a wall, with landings and a door on every floor. Its name is an area."""
    escalators: Annotated[dict[Name, EscalatorSettings], Field(max_length=limits.STAIRS)] = {}
    """This sets how the escalators of `file` run, by their names. Nobody uses one whose direction is unknown."""
    lifts: Annotated[dict[Name, LiftSettings], Field(max_length=limits.LIFTS)] = {}
    """Each named lift has one car."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if self.escalators and self.file is None:
            raise ValueError("escalators sets those of a file. Write your own under stairs, with the key escalator")
        if not self.floors and self.file is None:
            if self.stairs or self.stairwells:
                raise ValueError("stairs need floors")
            for name in self.lifts:
                raise ValueError(f'the lift "{name}" serves one floor, since the site has no floors')
            if not self.has_plan:
                raise ValueError("give walkable, file or elevation")
        for key in PlanSettings.model_fields if self.lists_floors else ():
            if getattr(self, key) and key not in ("unit", "crs", "door_frame"):
                raise ValueError(f"with floors, {key} belongs under a floor")
        return self

    @property
    def lists_floors(self) -> bool:
        """Return whether the floors have their own plans, and do not come from the site's file."""
        return bool(self.floors) and (self.file is None or any(floor.has_plan for floor in self.floors.values()))

    def plan_of(self, floor: str | None) -> tuple[tuple[str, ...], PlanSettings]:
        """Return the key and the settings of a floor's plan, or of the site's plan if the floor is None."""
        if floor is None:
            return ("site",), self
        settings = self.floors[floor]
        inherited: dict[str, Any] = {"unit": settings.unit or self.unit, "crs": settings.crs or self.crs}
        inherited |= {} if "door_frame" in settings.model_fields_set else {"door_frame": self.door_frame}
        return ("site", "floors", floor), settings.model_copy(update=inherited)
