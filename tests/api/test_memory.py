import gc
import weakref

import pedca


def test_a_finished_simulation_frees_its_memory_without_the_collector():
    site = {"walkable": {"box": [0, 0, 6, 4]}, "doors": {"out": {"at": [6, 2], "width": 1}}}
    scenario = pedca.load_scenario({"site": site, "groups": [{"count": 5, "start": "everywhere", "goal": "out"}]})
    simulation = pedca.Simulation(scenario)
    clock = weakref.ref(simulation._clock)
    gc.disable()
    try:
        assert simulation.finish().status == "complete"
        del simulation
        assert clock() is None
    finally:
        gc.enable()
