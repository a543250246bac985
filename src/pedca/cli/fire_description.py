"""The lines of `pedca check` that say what was read from a fire."""

from collections.abc import Iterator

from pedca.errors import listed
from pedca.hazards.fire import QUANTITIES, Fire
from pedca.scenario.fire_schema import FireSettings
from pedca.scenario.fires import NAMES, areas_of_rooms
from pedca.scenario.preparing import Scenario

KINDS = {"fds": "from FDS", "cfast": "from CFAST", "table": "a table"}
WORDS = NAMES | {"extinction": "smoke", "temperature": "temperature"}
MOST_LINES = 60


def _span(fire: Fire) -> str:
    if fire.kind == "table":
        return f"whose last change is at {fire.history.times[-1]:,.6g} s, and holds from then on"
    return f"{fire.span[0]:,.6g} to {fire.span[1]:,.6g} s, with frames up to {fire.frame_gap:.3g} s apart"


def _slices(fire: Fire, settings: FireSettings) -> Iterator[str]:
    for taken in sorted(fire.slices, key=lambda taken: (taken.level, QUANTITIES.index(taken.quantity), taken.z)):
        height = f"{taken.z - taken.level:.2f} m above the level {taken.level + settings.shift[2]:g} m"
        where = "on nodes" if taken.is_on_nodes else "in cells"
        yield f'slice  {WORDS[taken.quantity]}: "{taken.name}", {height}, {where}'


def describe_fire(scenario: Scenario) -> None:
    placed, settings = scenario.setup.model.environment.fire, scenario.spec.settings.fire
    if placed is None or settings is None:
        return
    fire = placed.source
    print(f"fire   {settings.file}: {KINDS[fire.kind]}, {_span(fire)}")
    has = [WORDS[name] for name in QUANTITIES if name in fire.quantities]
    lacks = [WORDS[name] for name in QUANTITIES if name not in fire.quantities]
    print(f"       it has {listed(has)}; it lacks {listed(lacks) or 'nothing'}")
    filled = areas_of_rooms(fire, settings, scenario.named_areas)
    rooms = [f"room   {room}: fills {', '.join(filled.get(room, ['no area']))}" for room in fire.zones]
    lines = [*dict.fromkeys(_slices(fire, settings)), *rooms]
    for line in lines[:MOST_LINES]:
        print(line)
    if len(lines) > MOST_LINES:
        print(f"       and {len(lines) - MOST_LINES} more")
