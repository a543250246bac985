"""Time JuPedSim at its defaults, with everyone bound for their nearest exit. It runs in an environment of its own."""

import json
import sys
import time

import jupedsim
import shapely

task, began = json.load(sys.stdin), time.perf_counter()
walkable, exits = shapely.from_wkt(task["walkable"]), shapely.from_wkt(task["exits"]).tolist()
simulation = jupedsim.Simulation(model=jupedsim.CollisionFreeSpeedModel(), geometry=walkable, dt=task["step"])
stages = [simulation.add_exit_stage(each) for each in exits]
journeys = [simulation.add_journey(jupedsim.JourneyDescription([stage])) for stage in stages]
routing = jupedsim.RoutingEngine(walkable)
for place in task["positions"]:
    distances = [shapely.LineString(routing.compute_waypoints(place, each.centroid.coords[0])).length for each in exits]
    nearest = distances.index(min(distances))
    simulation.add_agent(
        jupedsim.CollisionFreeSpeedModelAgentParameters(
            position=place, journey_id=journeys[nearest], stage_id=stages[nearest]
        )
    )
set_up, person_seconds, last_out, began = time.perf_counter() - began, 0.0, 0.0, time.perf_counter()
while simulation.agent_count() and simulation.elapsed_time() < task["seconds"] - 1e-9:
    present = simulation.agent_count()
    person_seconds += present * simulation.delta_time()
    simulation.iterate()
    if simulation.agent_count() < present:
        last_out, stepping = simulation.elapsed_time(), time.perf_counter() - began
times = {"version": jupedsim.__version__, "set_up": set_up, "rate": person_seconds / (time.perf_counter() - began)}
print(json.dumps(times | {"left": simulation.agent_count(), "last_out": last_out, "stepping": last_out and stepping}))
