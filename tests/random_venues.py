"""Random small venues that combine a scenario's keys, with commands, and what must hold in every run of one.

Each can be emptied: whatever shuts for good has another way round it.
"""

import tempfile
import warnings
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import shapely

import pedca
from pedca.studies.execution.trials import scenario_from

STEP, RISE, RUN = 0.4, 4.0, 7.0
# Tests name venues outside this range that once failed, and those must stay as they were.
WITH_ASSESSMENT_KEYS = range(1170, 10_000)
FIRST_WITH_IMO = 20_000  # The tests name venues below this, which must stay as they are.
FIRST_WITH_FIRE = 30_000
FIRST_WITH_EVENTS = 40_000


@dataclass
class Venue:
    """A hall that a wall with gates parts from a yard; perhaps with a train beside it, and floors above it."""

    number: int
    commands: list = field(default_factory=list)
    gates: list = field(default_factory=list)
    air: list = field(default_factory=list)
    trips: list = field(default_factory=list)

    def __post_init__(self):
        self.random = random = np.random.default_rng(self.number)
        self.angle = random.uniform(0, 2 * np.pi) if self.chance(0.5) else 0
        self.wall, self.height = random.uniform(11, 18), random.uniform(10.5, 13)
        self.thickness = self.one_of(0.02, 0.2, random.uniform(0.1, 1.6))
        self.has_wheelchairs, self.places, self.shuttable = self.chance(0.25), ["hall", "yard"], []
        ground = self.ground()
        self.site = self.building(ground) if self.chance(0.55) else ground
        groups = [self.group(index) for index in range(random.integers(1, 5))]
        model = {"name": "crowd", "pace": self.one_of("drill", "drill", "design", "laboratory")}
        self.data = {"site": self.site, "gates": self.gates, "groups": groups, "model": model, "duration": 7200}
        for _ in range(random.integers(1, 5) if self.chance(0.4) else 0):
            self.add_command(len(groups))
        self.commands.sort(key=lambda command: command[0])
        if self.number in WITH_ASSESSMENT_KEYS:
            for group in groups:
                self.add_assessment_keys(group)
        for group in groups if self.number >= FIRST_WITH_IMO else ():
            if "speed" not in group and "population" not in group and self.chance(0.2):
                group["population"] = self.one_of("imo_passengers", "imo_crew", "imo_women_impaired_2")
        if self.number >= FIRST_WITH_FIRE and self.chance(0.7):
            self.add_fire()
        for group in groups if self.number >= FIRST_WITH_EVENTS else ():
            self.add_stays(group)
        if self.number >= FIRST_WITH_EVENTS and self.chance(0.7):
            self.add_seating(ground)
        if self.number >= FIRST_WITH_EVENTS:
            self.add_arrivals()
        if self.number >= FIRST_WITH_EVENTS and self.chance(0.5):
            self.add_assistance(groups)

    def chance(self, share):
        return bool(self.random.random() < share)

    def one_of(self, *options):
        return options[self.random.integers(len(options))]

    def between(self, low, high):
        return round(float(self.random.uniform(low, high)), 2)

    def at(self, x, y):
        cosine, sine = np.cos(self.angle), np.sin(self.angle)
        return [float(x * cosine - y * sine), float(x * sine + y * cosine)]

    def shape(self, *corners):
        return [self.at(*corner) for corner in corners]

    def box(self, west, south, east, north):
        return self.shape((west, south), (east, south), (east, north), (west, north))

    def limits(self):
        keys = {"rate": self.between(0.25, 1.5)} if self.chance(0.5) else {}
        if self.chance(0.35):
            keys["service"] = self.one_of(self.between(1, 9), {"min": 0, "max": 8}, {"weibull": [4, 1]})
        if self.chance(0.3):
            keys["cycle"] = {"open": self.between(8, 30), "closed": self.between(4, 30), "offset": self.between(0, 20)}
            keys |= {"capacity": int(self.random.integers(3, 16))} if self.chance(0.4) else {}
        elif self.chance(0.15):
            keys["open"] = [[0, self.between(5, 20)], [self.between(25, 70), None]]
        return keys

    def gate_line(self, east):
        """Up to two gates of up to three doors. If both are one-way, they lead opposite ways."""
        doors, y, is_spare = {}, self.between(0.3, 1), False
        ways = self.one_of([None], [None], [None, None], [east, 0], [0, east], [east, None], [None, 0])
        for index, toward in enumerate(ways):
            names = [f"gate_{index}_{each}" for each in range(self.random.integers(1, 4))]
            for name in names:
                width = self.between(0.8 if self.has_wheelchairs and name == names[0] else 0.55, 1.15)
                doors[name] = {"at": self.at(self.wall, y + width / 2), "width": width}
                y += width + self.between(0.2, 0.33)
            keys = self.limits() | ({} if toward is None else {"toward": self.at(100 if toward else -100, y)})
            if is_spare and self.chance(0.4):
                lasting = self.one_of({"open": [[0, self.between(5, 40)]]}, {"open": [[0, None]], "capacity": 5})
                keys = {key: value for key, value in keys.items() if key not in ("cycle", "capacity")} | lasting
            self.gates += [{"area": names} | keys] if keys else []
            self.shuttable += names
            is_spare = toward is None
        self.line = list(doors)
        return doors

    def ground(self):
        wall, height, east = self.wall, self.height, self.wall + self.thickness + self.between(4, 8)
        areas = {"hall": self.box(2, 2, wall - 1.5, height - 1.5), "kiosk": self.box(5, 3.5, 7.5, 6)}
        areas["yard"] = self.box(wall + self.thickness + 1.5, 1, east - 1, height - 1)
        doors = self.gate_line(east) | {
            "east": {"at": self.at(east, self.between(1.5, height - 1.5)), "width": self.between(0.8, 1.6)},
            "south": {"at": self.at(wall - 2, 0), "width": self.between(0.8, 1.6)},
        }
        self.goals, top, obstacles = ["east", "south"], height, [self.box(wall, 0, wall + self.thickness, height)]
        self.gates += [{"area": name} | keys for name in self.goals if self.chance(0.3) and (keys := self.limits())]
        walkable = [(0, 0), (east, 0), (east, height), (0, height)]
        if self.chance(0.35):
            top, count = height + 3, self.random.integers(1, 4)
            walkable[3:] = [(wall, height), (wall, top), (0, top)]
            obstacles.append(self.box(0, height, wall, height + self.one_of(0.02, 0.2)))
            names = [f"train_{each}" for each in range(count)]
            for name, x in zip(names, np.linspace(0, wall, count + 2)[1:], strict=False):
                doors[name] = {"at": self.at(x, height), "width": self.between(0.9, 1.5)}
            areas |= {"train": self.box(0.5, height + 0.7, wall - 0.5, top), "aboard": self.box(0, top - 1, wall, top)}
            keys = {"cycle": {"open": self.between(15, 40), "closed": self.between(10, 40)}, "out_first": True}
            self.gates.append({"area": names} | keys | ({"capacity": 12} if self.chance(0.4) else {}))
            self.places, self.goals, self.shuttable = (
                [*self.places, "train"],
                [*self.goals, "aboard"],
                self.shuttable + names,
            )
        obstacles += [self.box(8.5, 4, 9, 4.6)] if self.chance(0.3) else []
        return {"walkable": self.shape(*walkable), "obstacles": obstacles, "doors": doors, "areas": areas}

    def flights(self):
        """They lead both ways, or there are none."""
        stairs, y = [], 4.0
        for kind in self.one_of(
            [], ["stair"], ["up", "down"], ["up", "stair"], ["down", "stair"], ["up", "up", "down"]
        ):
            width = self.between(1, 1.4) if kind == "stair" else self.one_of(0.6, 0.8, 1.0)
            stair = {"name": f"{kind}_{len(stairs)}"}
            for end, floor, x in (("bottom", "ground", 0), ("top", "first", -RUN)):
                stair[end] = {"floor": floor, "edge": self.shape((x, y), (x, y + width))}
            if kind != "stair":
                stair["escalator"] = {
                    "direction": kind,
                    "speed": self.between(0.4, 0.75),
                    "walking": self.between(0, 1),
                }
            stairs, y = [*stairs, stair], y + width + self.between(0.3, 0.8)
        return stairs

    def lift(self, x):
        keys = {
            "capacity": int(self.random.integers(3, 12)),
            "speed": self.between(0.6, 3),
            "evacuation": self.chance(0.3),
        }
        return keys | {"at": self.at(x, 0), "door_time": self.between(0, 6), "transfer_time": self.between(0, 2)}

    def building(self, ground):
        west, height, stairs = -RUN - self.between(3, 7), self.height, self.flights()
        outline = self.shape((west, 0), (9, 0), (9, 3.5), (-RUN, 3.5), (-RUN, height), (west, height))
        floors = {"ground": {"level": 0} | ground}
        floors["first"] = {
            "level": RISE,
            "walkable": outline,
            "areas": {"upstairs": self.box(west, 0.5, -RUN - 1, height)},
        }
        count = self.random.integers(self.has_wheelchairs or not stairs, 4)
        lifts = {f"lift_{each}": self.lift(1.5 + each * self.between(2, 3)) for each in range(count)}
        self.places, self.goals = [*self.places, "upstairs"], [*self.goals, "upstairs"]
        if lifts and self.chance(0.4):
            floors["roof"] = {
                "level": 3 * RISE,
                "walkable": self.box(0, 0, 9, 7),
                "areas": {"terrace": self.box(0, 4, 9, 7)},
            }
            self.places, self.goals = [*self.places, "terrace"], [*self.goals, "terrace"]
        for name in list(lifts)[1:]:
            schedule = self.one_of({"open": [[0, self.between(5, 60)]]}, {"cycle": {"open": 40, "closed": 20}})
            self.gates += [{"area": name} | schedule] if self.chance(0.25) else []
        self.shuttable += [*lifts, *(stair["name"] for stair in stairs)]
        self.avoidable = list(lifts) if stairs and "roof" not in floors else []
        return {"floors": floors, "stairs": stairs, "lifts": lifts}

    def group(self, index):
        place = self.one_of(*self.places)
        goals = [goal for goal in self.goals if goal != place and (place, goal) != ("train", "aboard")]
        goals = self.random.choice(goals, self.one_of(1, 1, 2), replace=False).tolist()
        group = {"count": int(self.random.integers(5, 25)), self.one_of("start", "source"): place, "goal": goals}
        if self.has_wheelchairs and index == 0:
            return group | {"count": int(self.random.integers(1, 4)), "population": "wheelchair"}
        optional = {
            "together": self.one_of(2, 4, {"min": 1, "max": 5}),
            "choose": self.one_of("quickest", "quickest", "random"),
            "delay": {"min": 0, "max": self.between(1, 40)},
            "repeat": {"every": self.between(10, 60), "times": 2},
            "via": [self.one_of("yard", {"area": "kiosk", "wait": self.between(1, 20)})],
            "speed": {"mean": self.between(0.7, 1.6), "sd": 0.15},
            "push": self.between(0.1, 0.6),
            "follow": self.between(0.1, 0.9) if len(goals) > 1 else None,
            "knows": goals[:1] if len(goals) > 1 else None,
            "avoid": getattr(self, "avoidable", None),
        }
        return group | {key: value for key, value in optional.items() if self.chance(0.22) and value}

    def add_assessment_keys(self, group):
        for key in ("start", "source", "goal", "knows", "avoid"):
            if key in group and self.chance(0.3):
                group[key] = [f"{name[0]}*{name[1:]}" for name in np.atleast_1d(group[key]).tolist()]
        if "start" in group and group.keys().isdisjoint(["repeat", "together", "population"]) and self.chance(0.4):
            del group["count"]
            group["density"] = self.one_of(f"{self.between(4, 12)} m2/person", f"{self.between(50, 100)} ft2/person")
        if self.chance(0.3):
            by_floor = {"ground": self.between(0, 30), "*": self.between(0, 30)}
            group["alarm"] = by_floor if "floors" in self.site and self.chance(0.7) else self.between(0, 30)
        if self.chance(0.3):
            cap = {"at_most": self.between(6, 30)} if self.chance(0.5) else {}
            group["delay"] = {"p1": self.between(1, 5), "p99": self.between(10, 40)} | cap

    def add_stays(self, group):
        for area in ("kiosk", self.one_of("yard", "hall")):
            if group.get("population") != "wheelchair" and self.chance(0.25):
                stay = self.one_of({"wait": self.between(1, 60)}, {"until": self.between(10, 400)})
                optional = {"face": self.one_of("east", "kiosk", self.at(0, 0)), "share": self.between(0, 1)}
                keys = {key: value for key, value in optional.items() if self.chance(0.5)}
                group["via"] = [*group.get("via", []), {"area": area} | stay | keys]

    def add_fire(self):
        """Smoke comes and goes, and the gases are too thin to stop anyone."""
        for area in dict.fromkeys([*self.places, "kiosk", "east", "south", *self.line]):
            for time in sorted({round(self.between(0, 90)) for _ in range(self.one_of(0, 1, 4) + (area == "kiosk"))}):
                smoke = self.one_of(0, self.between(0, 0.5), self.between(0, 6))
                self.air.append({"area": area, "time": time, "extinction": smoke, "co": self.between(0, 100)})
        switches = {key: False for key in ("avoids", "alerts", "incapacitates") if self.chance(0.1)}
        self.data["fire"] = switches | {"speed_law": self.one_of("frantzich_nilsson", "fridolf")}

    def add_seating(self, ground):
        """Three rows in the north of the hall. A box cannot be turned, so a turned venue has them as obstacles."""
        west, south, pitch, seats = self.between(1.2, 3), self.between(6.3, 6.6), self.between(0.8, 0.9), 10
        east, seatway = west + seats * self.between(0.45, 0.6), self.one_of(0.3, self.between(0.3, 0.48))
        fronts, group = south + pitch * np.arange(3), {"goal": ["east", "south"]}
        if self.angle:
            ground["obstacles"] += [self.box(west, y + seatway, east, y + pitch) for y in fronts]
            places = [self.at(x, y + seatway / 2) for y in fronts[1:] for x in np.linspace(west + 0.3, east - 0.3, 8)]
            group |= {"positions": places, "count": len(places)} | (
                {"floor": "ground"} if "floors" in self.site else {}
            )
        else:
            block = {"box": [west, south, east, south + 3 * pitch], "rows": 3, "seats": seats, "seatway": seatway}
            block |= {"rise": self.between(0.1, 0.5)} if self.chance(0.6) and not self.has_wheelchairs else {}
            plan = self.site["floors"]["ground"] if "floors" in self.site else ground
            plan["seating"] = {"stalls": block | {"facing": self.one_of("north", "south")}}
            group |= {"start": "stalls"} | self.one_of({}, {"count": 20}, {"together": {"min": 1, "max": 5}})
        optional = {"delay": {"min": 0, "max": self.between(1, 40)}, "choose": self.one_of("quickest", "random")}
        self.data["groups"].append(group | {key: value for key, value in optional.items() if self.chance(0.4)})

    def add_arrivals(self):
        """Sources get profiles that never end, since a command may add people. Some trips are fractional."""
        for group in self.data["groups"]:
            if "source" in group and self.chance(0.6):
                rates = [self.between(0.1, 2), self.one_of(0, self.between(0.1, 2)), self.between(0.3, 2)]
                group["rate"] = [[10 * period + self.between(0, 9), rate] for period, rate in enumerate(rates)]
                group["arrivals"] = self.one_of("even", "random")
        for _ in range(self.one_of(0, 1, 3, 6)):
            place, start = self.one_of(*self.places), self.one_of(0, self.between(0, 40))
            goal = self.one_of(*(goal for goal in self.goals if goal != place and (place, goal) != ("train", "aboard")))
            end = self.one_of(None, round(start + self.between(2, 40), 2))
            count = self.one_of(int(self.random.integers(1, 9)), self.between(0.1, 8))
            self.trips.append({"from": place, "to": goal, "count": count, "start": start, "end": end})
        if self.trips:
            self.data["demand"] = {
                "arrivals": self.one_of("even", "random"),
                "choose": self.one_of("nearest", "quickest"),
            }

    def add_assistance(self, groups):
        """One or two groups are helped by the same staff, in whatever conveyance can get everywhere that it must."""
        for lift in self.site.get("lifts", {}).values():
            lift["capacity"] += 3
        staff = {"name": "staff", "count": int(self.random.integers(2, 6)), "goal": [self.one_of(*self.goals)]}
        staff |= {self.one_of("start", "start", "source"): self.one_of(*self.places), "delay": {"min": 0, "max": 30}}
        groups.append(staff | ({"choose": "quickest"} if self.chance(0.2) else {}))
        ground = self.site["floors"]["ground"] if "floors" in self.site else self.site
        has_room = ground["doors"]["east"]["width"] >= 1 and all(each[1] != "set_goal" for each in self.commands)
        for _ in range(self.one_of(1, 2)):
            place = self.one_of(*(place for place in self.places if place != "train"))
            goals = self.random.choice([goal for goal in self.goals if goal != place], self.one_of(1, 2), replace=False)
            group = {"count": int(self.random.integers(1, 5)), "start": place, "goal": goals.tolist()}
            kinds = [{"speed": self.between(0.4, 1.2)}, {"speed": 0.8, "choose": "quickest"}]
            kinds += [{"population": "wheelchair"}, {"population": "evacuation_chair"}] * 2 * self.has_wheelchairs
            kinds += [{"population": "bed", "start": "yard", "goal": ["east"]}] * has_room
            prepare = self.one_of(0, self.between(0, 30), {"min": 5, "max": 200})
            helped_by = {"group": "staff", "prepare": prepare, "helpers": self.one_of(1, 2)}
            groups.append(group | self.one_of(*kinds) | {"helped_by": helped_by})

    def scenario(self):
        with tempfile.TemporaryDirectory() as folder:
            if self.air:
                self.data["fire"]["file"] = f"{folder}/fire.csv"
                pd.DataFrame(self.air).to_csv(self.data["fire"]["file"], index=False)
            if self.trips:
                self.data["demand"]["file"] = f"{folder}/trips.csv"
                pd.DataFrame(self.trips).to_csv(self.data["demand"]["file"], index=False)
            return scenario_from(self.data)

    def add_command(self, groups):
        time, area = self.between(0, 60), self.one_of(*self.shuttable)
        self.commands += self.one_of(
            [(time, "set_gate", area, False), (time + self.between(1, 60), "set_gate", area, True)],
            [(time, "set_gate", area, True)],
            [(time, "set_goal", self.random.random(), self.one_of(*self.goals))],
            [(time, "add_people", int(self.random.integers(groups)), 3)],
        )


def steered(venue, scenario, seed, slices=()):
    """The run, with its commands. `slices` are further times at which it pauses."""
    simulation = pedca.Simulation(scenario, seed, trajectories=True)
    for time, command, *arguments in sorted(
        [*venue.commands, *((each, None) for each in slices)], key=lambda each: each[0]
    ):
        simulation.advance(max(round(time / STEP) * STEP - simulation.time, 0))
        if simulation.status not in ("running", "gridlock") or command is None:
            continue
        if command == "set_gate":
            simulation.set_gate(arguments[0], open=arguments[1])
        elif command == "add_people":
            simulation.add_people(*arguments)
        else:
            people = simulation.people.index
            simulation.set_goal(people[: int(arguments[0] * len(people))], arguments[1])
    return simulation.finish()


def _broken_limits(venue, run):
    commanded = {command[2] for command in venue.commands if command[1] == "set_gate"}
    for gate in venue.gates:
        names = [name for name in np.atleast_1d(gate["area"]).tolist() if name in run.get("gate", np.array([]))]
        for name in names:
            times = np.repeat(run.time.values, np.diff(run.gate_passed.sel(gate=name), prepend=0))
            early = np.arange(len(times)) / gate.get("rate", np.inf) - times
            if "service" not in gate and (early - np.minimum.accumulate(early)).max(initial=0) > 3 * STEP + 1e-3:
                yield f"the rate of {name}"
            if (
                isinstance(gate.get("service"), float)
                and np.diff(times).min(initial=np.inf) < gate["service"] - STEP - 1e-3
            ):
                yield f"the service of {name}"
        if names and "cycle" in gate and "service" not in gate and commanded.isdisjoint(names):
            cycle, passed = gate["cycle"], run.gate_passed.sel(gate=names).sum("gate")
            times = np.repeat(run.time.values, np.diff(passed, prepend=0)) - cycle.get("offset", 0) + 1e-4
            opening, since = np.divmod(times, cycle["open"] + cycle["closed"])
            if (since > cycle["open"] + 2 * STEP).any():
                yield f"the signal of {names}"
            if not gate.get("out_first") and np.bincount(opening.astype(int), minlength=1).max() > gate.get(
                "capacity", np.inf
            ):
                yield f"the capacity of {names}"
    for name, lift in venue.site.get("lifts", {}).items():
        if run.lift_load.sel(lift=name).max() > lift["capacity"]:
            yield f"the capacity of {name}"


def _broken_tracks(venue, scenario, run):
    order = np.argsort(run.track_person.values, kind="stable")
    person, frame, x, y, z = (run[f"track_{key}"].values[order] for key in ("person", "frame", "x", "y", "z"))
    goes_on = person[1:] == person[:-1]
    if (np.diff(frame)[goes_on] != 1).any() or (np.bincount(frame) != run.on_site + np.diff(run.out, prepend=0)).any():
        yield "the count of people"
    ground = scenario.plan.surfaces[0].plan
    along = x * np.cos(venue.angle) + y * np.sin(venue.angle)
    walks = goes_on & (np.abs(z[1:]) + np.abs(z[:-1]) == 0) & (np.hypot(np.diff(x), np.diff(y)) > 0)
    walks &= np.minimum(along[1:], along[:-1]) > 0
    steps = shapely.linestrings(
        np.stack([np.column_stack([x, y])[cut][walks] for cut in (slice(-1), slice(1, None))], axis=1)
    )
    shapely.prepare(free := ground.free.buffer(1e-4))
    is_a_boarding = (shapely.length(steps) > 1) & bool(venue.site.get("lifts"))  # people are not walked into a car
    if not (shapely.covers(free, steps) | is_a_boarding).all():
        yield "a wall"
    gated = [name for name in venue.line if name in run.get("gate", np.array([]))]
    if len(gated) == len(venue.line):
        side = (along > venue.wall + venue.thickness + 0.5).astype(int) - (along < venue.wall - 0.5)
        crossings = ((np.diff(side[side != 0]) != 0) & (np.diff(person[side != 0]) == 0)).sum()
        # Those who stand in the gate line as their goal changes may pass it twice, and never get clear of it.
        redirected_at = [round(command[0] / STEP) for command in venue.commands if command[1] == "set_goal"]
        turned = 2 * np.count_nonzero(np.isin(frame, redirected_at) & (side == 0))
        of_trips = [{"goal": []} | venue.data.get("demand", {})] * len(venue.trips)
        turned += sum(
            (len(group["goal"]) > 1 or "choose" in group or bool(venue.air)) and placed.settings.people_at_once
            for group, placed in zip(venue.data["groups"] + of_trips, scenario.groups, strict=False)
        )  # at the gate
        turned += 2 * int(run.get("trips", np.zeros(1)).sum())  # Helpers are called back wherever they are.
        if not crossings <= (served := int(run.gate_people.sel(gate=gated).sum())) <= crossings + turned:
            yield f"one service for each crossing: {served} for {crossings}"


def _broken_measures(run):
    if run.status != "complete":
        return
    ends = (
        [max(run.floor_clear_time.max(), run.get("stair_clear_time", run.floor_clear_time).max())]
        if "floor" in run
        else []
    )
    if not np.allclose([*ends, run.group_clear_time.max()], run.egress_time):
        yield "the clear times"
    if not (run.time_lost <= run.journey_time + 1e-6).all() or run.pair_people.sum() != run.people:
        yield "the journeys"
    order = np.argsort(run.track_person.values, kind="stable")
    person, x, y = (run[f"track_{key}"].values[order] for key in ("person", "x", "y"))
    in_plan = np.bincount(person[1:], np.hypot(np.diff(x), np.diff(y)) * (np.diff(person) == 0), run.sizes["person"])
    least = 0 if "lift" in run else in_plan  # The tracks jump into a car and out of it.
    if not (
        (run.distance_walked >= least - 1e-3) & (run.distance_walked <= in_plan * np.hypot(1, RISE / RUN) + 1e-3)
    ).all():
        yield "the distances"


def trial(number, also_sliced=False):
    """What is broken in the run of this venue."""
    venue = Venue(number)
    with warnings.catch_warnings(action="ignore"):
        scenario = venue.scenario()
        run = steered(venue, scenario, number)
        broken = [] if run.status == "complete" else [run.status.item()]
        broken += [*_broken_limits(venue, run), *_broken_tracks(venue, scenario, run), *_broken_measures(run)]
        kept = ["exit_time", "distance_walked"]
        if also_sliced and not steered(venue, scenario, number, np.arange(3.3, 90, 7.7))[kept].equals(run[kept]):
            broken.append("slicing")
    return broken
