import numpy as np
import pytest
from scipy.spatial import cKDTree

from pedca.report.replay.neighbours import people_within


@pytest.mark.parametrize(("people", "width", "west"), [(0, 1, 0), (50, 0.5, 0), (900, 9, -4), (900, 9, 5e6)])
def test_counts_agree_with_a_tree(people, width, west):
    random = np.random.default_rng(0)
    x, y = west + np.round(4 * random.uniform(0, width, (2, people))) / 4  # Many are exactly 1 m apart.
    layer, wanted = random.integers(3, size=people), random.random(people) < 0.7
    points = np.column_stack([x, y, 3 * layer])
    expected = cKDTree(points).query_ball_point(points[wanted], 1.0, return_length=True)
    assert people_within(1.0, x, y, layer, wanted).tolist() == expected.tolist()
