"""JuPedSim at its defaults, in the hall. It runs in an environment of its own, and prints its times."""

import json
import sys
import time

import jupedsim
import shapely

task, began = json.load(sys.stdin), time.perf_counter()
simulation = jupedsim.Simulation(
    model=jupedsim.CollisionFreeSpeedModel(), geometry=shapely.from_wkt(task["walkable"]), dt=task["step"]
)
exit_stage = simulation.add_exit_stage(shapely.from_wkt(task["exit"]))
journey = simulation.add_journey(jupedsim.JourneyDescription([exit_stage]))
spacing = {"distance_to_agents": 0.45, "distance_to_polygon": 0.25}
for place in jupedsim.distribute_by_number(
    polygon=shapely.from_wkt(task["start"]), number_of_agents=task["people"], seed=0, **spacing
):
    simulation.add_agent(
        jupedsim.CollisionFreeSpeedModelAgentParameters(position=place, journey_id=journey, stage_id=exit_stage)
    )
set_up, person_seconds, began = time.perf_counter() - began, 0.0, time.perf_counter()
while simulation.elapsed_time() < task["seconds"] - 1e-9:
    person_seconds += simulation.agent_count() * simulation.delta_time()
    simulation.iterate()
print(
    json.dumps(
        {"version": jupedsim.__version__, "set_up": set_up, "rate": person_seconds / (time.perf_counter() - began)}
    )
)
