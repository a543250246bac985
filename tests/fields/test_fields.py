import numpy as np
import pytest
from reference.meso import plain_sweeps
from sites import box, room

from pedca.fields.eikonal import eikonal_field
from pedca.fields.navigation import log_lowest_modes, log_navigation
from pedca.studies.execution.trials import scenario_from


def lattice_of(walkable, obstacles=()):
    return scenario_from(
        {"site": {"walkable": walkable, "obstacles": list(obstacles)}, "model": "meso"}
    ).setup.model.lattice


def test_the_eikonal_field_is_the_true_distance_in_every_direction():
    lattice = lattice_of(box(0, 0, 101, 101))
    true = np.hypot(*(lattice.points - 50.5).T)
    np.testing.assert_allclose(
        eikonal_field(lattice.links, np.flatnonzero(true == 0))[true > 20], true[true > 20], rtol=0.012
    )


def test_the_solver_gives_what_plain_sweeps_converge_to():
    lattice = scenario_from(room("meso", obstacles=["LINESTRING (5 0, 8 6)"])).setup.model.lattice
    is_open = np.arange(len(lattice)) != 40
    swept = plain_sweeps(lattice.links.tolist(), {11}, closed={40}, sweeps=2000)
    np.testing.assert_allclose(np.exp(log_navigation(lattice.links, np.array([11]), is_open)), swept, rtol=1e-6)


def test_q_does_not_underflow_in_a_long_corridor():
    logs = log_navigation(lattice_of(box(0, 0, 2000, 1)).links, np.array([0]), np.ones(2000, bool))
    np.testing.assert_allclose(np.diff(logs)[:-20], np.log(2 - 3**0.5))  # the root of q + 1/q = 4


@pytest.mark.parametrize(("width", "height"), [(5, 7), (11, 15)])
def test_a_sealed_room_has_its_lowest_mode(width, height):
    lattice = lattice_of(box(0, 0, width, height))
    expected = np.sin(np.pi * (lattice.points + 0.5) / [width + 1, height + 1]).prod(axis=1)
    np.testing.assert_allclose(
        np.exp(log_lowest_modes(lattice.links, np.ones(len(lattice), bool))), expected, rtol=1e-6
    )
