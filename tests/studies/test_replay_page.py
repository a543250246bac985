import subprocess
import sys

import pytest
import seaborn as sns

from pedca.report.replay.page import PALETTES, hex_colours


@pytest.mark.parametrize("name", PALETTES)
def test_the_palettes_are_those_of_the_figures(name):
    assert hex_colours(name) == sns.color_palette(name, 10 if name == "colorblind" else 16).as_hex()


def test_the_replay_job_imports_no_plotting_library():
    program = "import sys, pedca.report.replay.studies; assert not {'seaborn', 'matplotlib'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", program], check=True)
