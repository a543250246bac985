import numba

from pedca.cli import printing
from pedca.jit.progress import CompilingWatch


@numba.njit
def _inner(value):
    return value + 1


@numba.njit
def _outer(value):
    return 2 * _inner(value)


def test_compiling_is_reported_function_by_function_and_only_once():
    told = []
    with CompilingWatch(told.append) as watch:
        assert (_outer(1), _outer(2)) == (4, 6)
    assert [now.functions for now in told] == [2, 2] and told[0].done < told[1].done and watch.now is None


def test_off_a_terminal_long_compiling_prints_lines_and_short_compiling_none(monkeypatch, capsys):
    for seconds, lines in ((1e9, 0), (0, 1)):
        monkeypatch.setattr(printing, "SECONDS_A_LINE", seconds)
        with printing.showing_compiling(lambda *shown: None):
            numba.njit(lambda: 1)()
        assert capsys.readouterr().err.count("compiling, once: 1 of at most 1 functions\n") == lines
