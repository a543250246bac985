"""Count the flow of one of JuPedSim's models in the two-way corridor. It runs in an environment of its own."""

import json
import random
import sys
from contextlib import suppress

import jupedsim
import shapely

TRIES = 10  # This many places are tried for one person in a tenth of a second.

task = json.load(sys.stdin)
length, width, entrance, (begin, end) = (task[key] for key in ("length", "width", "entrance", "window"))
random.seed(task["seed"])
options = {"rng_seed": task["seed"]} if task["model"] == "AnticipationVelocityModel" else {}
simulation = jupedsim.Simulation(
    model=getattr(jupedsim, task["model"])(**options), geometry=shapely.box(0, 0, length, width)
)
Person = getattr(jupedsim, f"{task['model']}AgentParameters")
stage = simulation.add_direct_steering_stage()
journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))


def enter(heading: int) -> bool:
    for _ in range(TRIES):
        x, y = random.uniform(0.25, entrance), random.uniform(0.25, width - 0.25)
        place = x if heading > 0 else length - x, y
        with suppress(RuntimeError):  # Someone is in the way.
            heading_of[simulation.add_agent(Person(position=place, journey_id=journey, stage_id=stage))] = heading
            return True
    return False


def steer() -> None:
    """Aim everyone straight along the corridor. An exit would draw them all to its middle."""
    for agent in simulation.agents():
        (x, y), heading = agent.position, heading_of[agent.id]
        agent.target = length / 2 + heading * (length / 2 - 0.3), min(max(y, 0.3), width - 0.3)
        if (x - length / 2) * heading > length / 2 - entrance:
            simulation.mark_agent_for_removal(agent.id)


def past_the_middle() -> int:
    short = sum((agent.position[0] - length / 2) * heading_of[agent.id] < 0 for agent in simulation.agents())
    return len(heading_of) - short


heading_of, entered, counts = {}, {1: 0, -1: 0}, []
for tenth in range(1, 10 * end + 1):
    for heading in entered:
        while entered[heading] < task["demand"] * width / 2 * tenth / 10 and enter(heading):
            entered[heading] += 1
    steer()
    simulation.iterate(round(0.1 / simulation.delta_time()))
    if tenth in (10 * begin, 10 * end):
        counts.append(past_the_middle())
print(json.dumps({"flow": (counts[1] - counts[0]) / (end - begin) / width}))
