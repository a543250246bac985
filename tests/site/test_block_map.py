import pytest
from sites import DATA

from pedca.errors import InputError
from pedca.site.readers.block_map import read_block_map


def test_blocks_include_both_corners_and_row_0_is_south():
    drawing = read_block_map(DATA / "streets.map")
    assert drawing.walkable.bounds == (0, 4, 15, 6)
    assert {name: area.bounds for name, area in drawing.areas.items()} == {
        "goal_100": (14, 4, 15, 6),
        "source_200": (0, 4, 0.5, 6),
        "crossing_1": (6, 4, 8, 6),
    }
    assert read_block_map(DATA / "streets.map", streets=True).walkable.area == 30 + 16


def test_scenery_never_covers_a_walkway_and_type_0_erases(tmp_path):
    (tmp_path / "a.map").write_text("4 4 1\n0 0 3 3 1\n0 0 3 3 6\n0 0 0 0 0\n")
    assert read_block_map(tmp_path / "a.map").walkable.area == 15


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("4 4\n", "a.map:1: the first line should be rows, columns and cell size"),
        ("4 4 1\n\n0 0 4 3 1\n", "a.map:3: row 4 is off the grid"),
        ("4 4 1\n0 0 3 1\n", "a.map:2: a block is five numbers"),
        ("4 4 1\n0 0 3 3 300\n", "a.map:2: type 300 is unknown"),
        ("4 4 1\n0 0 3 x 1\n", 'a.map:2: "x" is not a whole number'),
        ("4 4 1\n0 0 3 3 2\n", "no cell is walkable"),
        ("99999 99999 1\n", "the limit is 50,000,000"),
    ],
)
def test_a_bad_map_names_the_line_and_the_cause(text, message, tmp_path):
    (tmp_path / "a.map").write_text(text)
    with pytest.raises(InputError, match=message):
        read_block_map(tmp_path / "a.map")
