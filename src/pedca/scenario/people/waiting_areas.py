"""The places that people take in the stops at which they wait."""

from dataclasses import dataclass, field

import numpy as np
import shapely

from pedca.arrays import Flags, Floats, Ints, union
from pedca.engine.model import Environment
from pedca.engine.places import PLACE, WAITING_AREA, Places, no_places
from pedca.errors import KeyPath, suggestion
from pedca.fields.distance import ALL_LENGTHS, distance_field
from pedca.jit import kernel
from pedca.scenario.named_areas import NamedAreas
from pedca.scenario.people.groups import PlacedGroup
from pedca.scenario.schema import StopSettings
from pedca.scenario.written_shapes import place_points
from pedca.site.lattice.cells import NO_CELL, Lattice, find, regions
from pedca.site.walls import SAME_LEVEL, Walls, wall_on_level_between

THINNEST, FULLEST = 1.0, 4.5  # people/m². Places are laid out at densities between these.
OFF_THE_WALLS = 0.15  # metres
GROUND_AROUND = 2.5  # metres. People may step this far out of an area on the way to their place.
BERTH = 0.8  # metres. A way to a place keeps this far from walls if it can.
MOST_WAYS, MOST_STEPS = 500, 30_000_000  # An area with more nooks than these allow has no places in the last ones.


@dataclass
class WaitingArea:
    """Groups that stop in the same areas, and face the same way, share their places."""

    members: list[Ints]
    to_face: Floats | None
    """Each of the members' cells, in ascending order, is this many metres from what people face."""
    visitors: float = 0.0
    avoided: list[Ints] = field(default_factory=list)


def densities(to_face: Floats, cell_area: float, visitors: float) -> Floats:
    """Return the density in each cell. It falls evenly from the front to where the crowd ends.

    A larger crowd stands closer at the front. An area that is too small for that is filled more evenly.
    """
    needed = visitors / (len(to_face) * cell_area)
    front = min(max(THINNEST + visitors**0.5 / 15, 1.2 * needed), FULLEST)
    depth = to_face - to_face.min()
    for reach in np.geomspace(0.5, 1e5, 200):
        density = np.where(depth < reach, front - (front - THINNEST) * depth / reach, 0)
        if density.sum() * cell_area >= visitors:
            break
    return np.maximum(density, THINNEST)


@kernel
def _scatter(links: Ints, wanted: Floats, is_chosen: Flags) -> None:
    """Choose evenly spaced cells, `wanted` of them in each on average, by Floyd and Steinberg's error diffusion."""
    for cell in range(len(wanted)):
        is_chosen[cell], weights = wanted[cell] >= 0.5, 0.0
        for direction, weight in ((0, 7), (5, 3), (1, 5), (4, 1)):
            weights += weight * (links[cell, direction] > cell)
        error = wanted[cell] - is_chosen[cell]
        for direction, weight in ((0, 7), (5, 3), (1, 5), (4, 1)):
            if links[cell, direction] > cell:
                wanted[links[cell, direction]] += error * weight / weights


@kernel
def _mark_in_sight(walls: Walls, points: Floats, levels: Floats, is_seen: Flags) -> None:
    """Mark the points that can be seen from the first."""
    for other in range(len(points)):
        is_hidden = wall_on_level_between(
            walls, points[0, 0], points[0, 1], points[other, 0], points[other, 1], levels[0]
        )
        is_seen[other] = not is_hidden and abs(levels[other] - levels[0]) < SAME_LEVEL


def _links_among(lattice: Lattice, cells: Ints) -> Ints:
    links = lattice.links[cells]
    return np.where(links == NO_CELL, NO_CELL, find(cells, links)).astype(np.int32)


def _with_ground_around(lattice: Lattice, cells: Ints, barred: Ints) -> Ints:
    is_known, rim, found = np.zeros(len(lattice) + 1, np.bool_), cells, [cells]
    is_known[cells] = is_known[barred] = is_known[NO_CELL] = True
    for _ in range(round(GROUND_AROUND / lattice.cell)):
        beside = lattice.links[rim, :4]
        found.append(rim := np.unique(beside[~is_known[beside]]))
        is_known[rim] = True
    return union(found)


def _standing_places(lattice: Lattice, cells: Ints, to_face: Floats | None, visitors: float) -> Ints:
    clear = lattice.clearance_of(cells, 1.0)
    is_roomy = clear >= min(OFF_THE_WALLS, clear.max()) - 1e-3
    size, is_chosen = lattice.cell**2 / is_roomy.mean(), np.zeros(np.count_nonzero(is_roomy), np.bool_)
    visitors = 1.02 * visitors + 2  # The scattering loses a few places at the walls.
    if to_face is None:
        density = np.full(len(is_chosen), np.clip(visitors / (len(is_chosen) * size), THINNEST, FULLEST))
    else:
        density = densities(to_face[is_roomy], size, visitors)
    links, wanted = _links_among(lattice, cells[is_roomy]), np.minimum(density * size, 1.0)
    first = np.flatnonzero(links[:, 3] == NO_CELL)  # Without these errors, a strip along each south edge stays empty.
    errors = np.random.default_rng(0).uniform(-0.5, 0.5, len(first))
    wanted[first] += errors - errors.mean()
    _scatter(links, wanted, is_chosen)
    is_chosen[len(is_chosen) // 2] |= not is_chosen.any()
    return cells[is_roomy][is_chosen]


def _ways(lattice: Lattice, around: Ints, links: Ints, places: Ints) -> tuple[Ints, list[Ints]]:
    """Return each place's way, or -1, and the ways. Each way leads to a cell from which its places can be seen."""
    way_of, ways = np.full(len(places), -1), list[Ints]()
    near_walls = np.maximum(1 - lattice.clearance_of(around, BERTH) / BERTH, 0)
    costs = np.broadcast_to(2 * near_walls[:, None], links.shape)
    while len(left := np.flatnonzero(way_of < 0)) and len(ways) < min(MOST_WAYS, max(MOST_STEPS // len(around), 1)):
        is_seen, cells = np.zeros(len(left), np.bool_), places[left]
        _mark_in_sight(lattice.walls, lattice.points[cells], lattice.level_of(cells), is_seen)
        way_of[[left[0], *left[is_seen]]] = len(ways)
        to_go = np.append(distance_field(links, ALL_LENGTHS, find(around, cells[:1]), costs), np.inf)
        onward = links[np.arange(len(around)), (to_go[links] + ALL_LENGTHS).argmin(axis=1)]
        ways.append(np.where(to_go[onward] < to_go[:-1], around[onward], NO_CELL).astype(np.int32))
    return way_of, ways


def _lay_out(area: WaitingArea, named_areas: NamedAreas, devices: Ints) -> Places:
    lattice, cells = named_areas.lattice, union(area.members)
    around = _with_ground_around(lattice, cells, union([devices, *area.avoided]))
    links, member_of = _links_among(lattice, around), np.zeros(len(around), np.int64)
    for number, member in enumerate(area.members):
        member_of[find(around, member)] = number
    parts = np.unique(member_of * len(around) + regions(links), return_inverse=True)[1].astype(np.int32)
    standing, fronts = [], []
    for member in area.members:
        to_face = None if area.to_face is None else area.to_face[find(cells, member)]
        seats = named_areas.seats_in(member)
        standing.append(seats if len(seats) else _standing_places(lattice, member, to_face, area.visitors))
        fronts += [] if to_face is None else [member[to_face <= to_face.min() + lattice.cell]]
    taken = np.random.default_rng(0).permutation(union(standing))
    if area.to_face is not None:
        taken = taken[np.argsort(area.to_face[find(cells, taken)], kind="stable")]
    everywhere = np.concatenate([taken, *fronts])
    way_of, ways = _ways(lattice, around, links, everywhere)
    kept = way_of >= 0
    columns = [everywhere[kept], parts[find(around, everywhere[kept])], way_of[kept] * len(around)]
    record = (0, kept[: len(taken)].sum(), kept.sum(), 0, len(around), area.to_face is not None)
    areas, places = np.rec.array([record], WAITING_AREA), np.rec.fromarrays(columns, dtype=PLACE)
    return Places(areas, places, around.astype(np.int32), parts, np.concatenate(ways))


def _followed_by(first: Places, second: Places) -> Places:
    for name in ("first_place", "first_front", "end_place"):
        second.areas[name] += len(first.places)
    for name in ("first_cell", "end_cell"):
        second.areas[name] += len(first.cells)
    second.places.signpost += len(first.onward)
    areas, places, *rest = map(np.concatenate, zip(first, second, strict=True))
    return Places(areas.view(np.recarray), places.view(np.recarray), *rest)


def _distances_to_face(stop: StopSettings, cells: Ints, key: KeyPath, named_areas: NamedAreas) -> Floats | None:
    """Measure in a straight line, since what people face may be a stage that nobody can walk on."""
    plan, diagnostics = named_areas.plan, named_areas.diagnostics
    if isinstance(stop.face, str) and not plan.members_of(stop.face):
        diagnostics.refuse(key, f'the face "{stop.face}" is no area of the site. {suggestion(stop.face, plan.areas)}')
    elif stop.face is not None:
        with diagnostics.checking(key):
            if isinstance(stop.face, str):
                shape = shapely.union_all([plan.areas[name] for name in plan.members_of(stop.face)])
            else:
                frame = plan.surface_with(plan.members_of(stop.area[0])[0]).plan.frame
                shape = shapely.Point(place_points(stop.face, frame)[0])
            return shapely.distance(shape, shapely.points(named_areas.lattice.points[cells]))
    return None


def lay_out_places(groups: list[PlacedGroup], named_areas: NamedAreas, environment: Environment) -> None:
    """Give the groups their places, which are close enough together for all who may wait there at once."""
    areas: dict[tuple[bytes, object], WaitingArea] = {}
    for group in groups:
        for number, (stop, leg) in enumerate(zip(group.settings.via or [], group.legs, strict=False)):
            if not stop.is_waited_in:
                continue
            if (key := (leg.cells.tobytes(), stop.face)) not in areas:
                names = dict.fromkeys(member for name in stop.area for member in named_areas.plan.members_of(name))
                to_face = _distances_to_face(
                    stop, leg.cells, ("groups", group.index, "via", number, "face"), named_areas
                )
                areas[key] = WaitingArea([cells for name in names if len(cells := named_areas.cells_of(name))], to_face)
            areas[key].visitors += group.settings.people * (1 if stop.share is None else stop.share)
            areas[key].avoided.append(environment.kept_out_of(leg.nearest))
            group.waiting_areas[number] = list(areas).index(key)
    places, devices = no_places(), union([environment.devices.guarded, *(gate.cells for gate in environment.gates)])
    for area in areas.values():
        places = _followed_by(places, _lay_out(area, named_areas, devices))
    for group in groups:
        group.places = places
