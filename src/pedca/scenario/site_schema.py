"""The keys of a scenario's `site`. Their docstrings are the reference in `docs/keys.md`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from pedca import limits
from pedca.scenario.written_shapes import Point, WrittenShape, WrittenShapes
from pedca.settings import ACCELERATION, LENGTH, SPEED, TIME, Name, Names, Number, Settings, Share, Whole


def _colour(value: Any) -> str:
    from PIL import ImageColor

    text = f"rgb({', '.join(map(str, value))})" if isinstance(value, list) else str(value)
    try:
        if max(ImageColor.getrgb(text)) <= 255:
            return text
    except ValueError:
        pass
    raise ValueError('should be a colour such as red, "#ff0000" (in quotes) or [255, 0, 0]')


READER_KEYS = {"streets", "unit", "crs", "scale", "layers", "colours"}
ADDED_KEYS = ("obstacles", "cleared", "areas", "doors")
Colour = Annotated[str, BeforeValidator(_colour)]
LayerRole = Literal["walkable", "obstacles", "exits", "starts", "doors", "windows", "stairs", "ignored"]
DoorWidth = Annotated[Number, Field(ge=0.4, le=50), LENGTH]


class DoorSettings(Settings):
    at: Point
    """`[x, y]` of its middle, on the wall or near it."""
    width: DoorWidth
    """Its clear width in metres, whatever the unit of the coordinates."""


class PlanSettings(Settings):
    """The keys of one plan."""

    walkable: WrittenShape = None
    """Where people can walk, as a [shape](scenarios.md#shapes-and-units). Beside `file`, it is the floor's outline."""
    file: str | None = None
    """A plan or a building: `.dxf`, `.ifc`, `.geojson`, `.wkt`, `.png` or `.map`.
    Paths are relative to the scenario."""
    obstacles: WrittenShapes = []
    """Polygons, or lines for thin walls and belts."""
    cleared: WrittenShapes = []
    """Polygons that are open floor, whatever the file has there: such as round a wall that is wrong."""
    areas: dict[Name, WrittenShape] = {}
    """Named shapes for starts, sources, goals and gates. They add to those that the file names."""
    doors: Annotated[dict[Name, DoorSettings], Field(max_length=limits.MEASURES)] = {}
    """Openings in the nearest wall, in place of any that are there. Each is an area and a measured line."""
    unit: Literal["m", "cm", "mm", "km", "ft", "in"] | None = None
    """The unit of the coordinates. By default the file's own, or else metres."""
    crs: str | None = None
    """The coordinate system, such as `EPSG:4326`, for a file that does not state it."""
    elevation: str | None = None
    """A GeoTIFF or ESRI ASCII file of heights. Given alone, it is walkable wherever it has data."""
    height_unit: Literal["m", "cm", "ft"] | None = None
    """The unit of the heights in `elevation`. By default the one that the file states, or else that of its x and y."""
    streets: bool = False
    """Let people walk on a block map's streets."""
    scale: Annotated[Number, Field(ge=1e-4, le=1000), LENGTH] | None = None
    """For a PNG: the metres that one pixel stands for."""
    colours: dict[Literal["floor", "wall", "exit", "start"], Colour] = {}
    """For a PNG: the colours of `floor` (white), `wall` (black), `exit` (red) and `start` (lime), as names, as
    `"#rrggbb"` or as `[r, g, b]`."""
    layers: dict[LayerRole, Names] = {}
    """For DXF and GeoJSON: your own layers or feature types for `walkable`, `obstacles` (walls), `exits`, `starts`,
    `doors`, `windows`, `stairs` and `ignored`."""

    @property
    def has_plan(self) -> bool:
        return any(source is not None for source in (self.walkable, self.file, self.elevation))


class FloorSettings(PlanSettings):
    level: Annotated[Number, Field(ge=-9000, le=9000), LENGTH] | None = None
    """Its height in metres, whatever the unit of the coordinates. It is required, unless `site.file` has the floor."""
    repeat: Annotated[Whole, Field(ge=1, le=limits.FLOORS)] | None = None
    """Makes this many floors, `<name>_1` at `level` and upward. Their areas and doors are numbered alike, and the plain
    name means them all."""
    rise: Annotated[Number, Field(ge=2, le=100), LENGTH] | None = None
    """With `repeat`: metres from one floor to the next."""

    @model_validator(mode="after")
    def _repeats_rise(self) -> Self:
        if (self.repeat is None and self.rise is not None) or ((self.repeat or 1) > 1 and self.rise is None):
            raise ValueError("give both repeat and rise")
        return self


class StairEnd(Settings):
    floor: Name
    """The floor that it leads onto."""
    edge: WrittenShape
    """A straight line across the stair, on that floor."""


class EscalatorSettings(Settings):
    direction: Literal["up", "down"]
    """The only way that it can be used."""
    speed: Annotated[Number, Field(ge=0.2, le=1), SPEED] = 0.5
    """In m/s along the slope."""
    walking: Share = 0.3
    """The share of people who walk on it, if its steps are 0.8 m wide or more."""


class StairSettings(Settings):
    name: Name | None = None
    """By default `stair_1`, `stair_2`, ... It is also the name of an area: the whole stair."""
    top: StairEnd
    bottom: StairEnd
    via: Annotated[WrittenShapes, Field(max_length=limits.STAIRS)] = []
    """For a stair that turns or winds: further lines across it, from the top down."""
    escalator: EscalatorSettings | None = None
    """Makes it an escalator, whose steps are as wide as its edges."""
    ramp: bool = False
    """Makes it a ramp, which wheelchairs can use."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.escalator is not None and (self.via or self.ramp):
            raise ValueError(f"an escalator cannot have {'via' if self.via else 'ramp'}")
        return self


class LiftSettings(Settings):
    at: Point
    """`[x, y]` of its door, on the wall or in the open. Its shaft takes no floor."""
    floors: Names | None = None
    """Those that it stops at. By default all that reach `at`, but for the landings of stairs."""
    capacity: Annotated[Whole, Field(ge=1, le=500)] = 10
    """People who really get in, which is fewer than its plate says. A wheelchair counts as three."""
    speed: Annotated[Number, Field(ge=0.05, le=25), SPEED] = 1.0
    """Its top speed in m/s."""
    acceleration: Annotated[Number, Field(ge=0.05, le=10), ACCELERATION] = 1.0
    """In m/s², to start and to stop."""
    door_time: Annotated[Number, Field(ge=0, le=120), TIME] = 5.0
    """Seconds for its doors to open and to close again, at each stop."""
    transfer_time: Annotated[Number, Field(ge=0, le=60), TIME] = 1.2
    """Seconds for one person to get in, or out."""
    evacuation: bool = False
    """It shuttles from the highest call to where its passengers leave, and takes no calls on the way."""


class StairwellSettings(Settings):
    at: Point
    """`[x, y]` of the middle of its doors, on the wall or just in front of it."""
    width: Annotated[Number, Field(ge=0.6, le=10), LENGTH]
    """Of a flight, in metres."""
    door: DoorWidth | None = None
    """The clear width of its door on each floor. By default that of a flight."""
    riser: Annotated[Number, Field(ge=0.1, le=0.22), LENGTH] = 0.18
    """The greatest height of a step."""
    tread: Annotated[Number, Field(ge=0.22, le=0.5), LENGTH] = 0.28
    """The going of a step."""
    floors: Names | None = None
    """Those that it has a door on. By default all that reach `at`."""


class SiteSettings(PlanSettings):
    cell: Annotated[Number, Field(ge=0.05, le=1000), LENGTH] | None = None
    """The side of a cell in metres. Each model has a default."""
    floors: Annotated[dict[Name, FloorSettings], Field(max_length=limits.FLOORS)] = {}
    """In place of one plan: by name, each floor's keys above but `cell`. The site's own `unit` and `crs` hold for
    floors that state none. Beside a `file` that has floors, it adds obstacles, areas and doors to them."""
    stairs: Annotated[list[StairSettings], Field(max_length=limits.STAIRS)] = []
    """Flights between floors. A landing is a small floor."""
    stairwells: Annotated[dict[Name, StairwellSettings], Field(max_length=limits.MEASURES)] = {}
    """Dog-leg stairs behind a wall, with their landings and a door on every floor. Each name is an area."""
    lifts: Annotated[dict[Name, LiftSettings], Field(max_length=limits.LIFTS)] = {}
    """Lifts by name, with one car each."""

    @model_validator(mode="after")
    def _one_plan(self) -> Self:
        if not self.floors and self.file is None:
            if self.stairs or self.stairwells:
                raise ValueError("stairs need floors")
            for name in self.lifts:
                raise ValueError(f'the lift "{name}" serves one floor, since the site has no floors')
            if not self.has_plan:
                raise ValueError("give walkable, file or elevation")
        elif self.lists_floors and (
            misplaced := [key for key in PlanSettings.model_fields if getattr(self, key) and key not in ("unit", "crs")]
        ):
            raise ValueError(f"with floors, {misplaced[0]} belongs under a floor")
        return self

    @property
    def lists_floors(self) -> bool:
        """Whether its floors have plans of their own, and are not those of its file."""
        return bool(self.floors) and (self.file is None or any(floor.has_plan for floor in self.floors.values()))

    def plan_of(self, floor: str | None) -> tuple[tuple[str, ...], PlanSettings]:
        """Where a plan's keys are, and what they say."""
        if floor is None:
            return ("site",), self
        own = self.floors[floor]
        return ("site", "floors", floor), own.model_copy(
            update={"unit": own.unit or self.unit, "crs": own.crs or self.crs}
        )
