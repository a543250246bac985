"""A user's script, written against the release 0359c1a. It must not be changed to suit a later one."""

import json

from shapely import LineString, box

import pedca

areas = {
    "room": box(0, 0, 11, 10),
    "door": box(11.9, 4, 12.1, 5.2),
    "side": box(0, 9, 1, 10),
    "out": box(19, 0, 20, 10),
}
walls = [LineString([(12, 0), (12, 4)]), LineString([(12, 5.2), (12, 10)])]
room = {
    "site": {"walkable": box(0, 0, 20, 10), "obstacles": walls, "areas": areas},
    "model": {"name": "crowd", "pace": "drill", "time_gap": 1.0},
    "groups": [{"name": "guests", "count": 40, "start": "room", "goal": "out"}],
    "measure": {"lines": {"door": LineString([(12, 4), (12, 5.2)])}, "areas": {"front": box(9, 3, 11, 6)}},
}
scenario = pedca.load_scenario(room, changes={"groups.guests.count": 60})
run = pedca.simulate(scenario, seed=0, trajectories=True)
assert run.attrs["status"] == "complete" and run.arrived == 60 and run.flow.sel(line="door") > 0
assert run.bottleneck_width.size == 1 and json.loads(run.attrs["warnings"]) == []

simulation = pedca.Simulation(scenario, seed=0)
simulation.advance(20)
simulation.set_gate("door", open=False)
simulation.set_goal(simulation.people.query("x < 12.1"), "side")
simulation.advance(2)
simulation.set_gate("door", open=True)
simulation.add_people("guests", 10)
assert simulation.status == "running" and round(simulation.time) == 22
steered = simulation.finish()
assert steered.arrived == 70 and len(json.loads(steered.attrs["commands"])) == 4

run.to_netcdf("run.nc", engine="h5netcdf")
assert pedca.open_run("run.nc").egress_time == run.egress_time

study = pedca.run_study({"scenario": room, "sweep": {"groups.0.count": [10, 40]}, "seeds": 3}, cores=1)
few, many = study.egress_time.mean("seed").values.ravel()
assert few < many

ax = pedca.plot.egress(run, label="left alone")
assert pedca.plot.egress(steered, ax, label="steered") is ax
for plot in (pedca.plot.site, pedca.plot.density, pedca.plot.trajectories, pedca.plot.fundamental_diagram):
    assert plot(run).figure
assert "<iframe" in pedca.plot.replay(run)._repr_html_()

try:
    pedca.load_scenario(room, changes={"groups.0.cuont": 1})
except ValueError as error:
    assert "cuont" in str(error)
else:
    raise AssertionError("an unknown key was accepted")
