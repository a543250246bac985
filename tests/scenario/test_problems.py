import pickle

from pedca.errors import InputError, Place, Problem


def test_a_problem_keeps_its_key_and_its_points_when_it_is_pickled():
    problem = Problem.of("there is no way out.", Place.of("hall.yaml:9", ("groups", 0, "start"), 9), [(22, 4)])
    (copy,) = pickle.loads(pickle.dumps(InputError(problem))).problems
    assert (copy, copy.cause, copy.points) == ("hall.yaml:9: there is no way out.", "there is no way out.", ((22, 4),))
    assert (copy.place.key, copy.place.line) == (("groups", 0, "start"), 9)
