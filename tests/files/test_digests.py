import os
import shutil
import subprocess
import sys

from sites import ROOT


def in_a_copy(tmp_path, program):
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    return subprocess.run(
        [sys.executable, "-c", program], env=environment, capture_output=True, text=True, check=True
    ).stdout.split()


def test_a_digest_changes_with_what_a_model_imports_and_with_nothing_else(tmp_path):
    shutil.copytree(ROOT / "src/pedca", tmp_path / "pedca")
    program = (
        "from pedca.files.digests import code_digest\n"
        "for name in ('floor_field', 'greedy', 'terrain'): print(code_digest(f'pedca.models.{name}.model'))"
    )
    before = in_a_copy(tmp_path, program)
    with (tmp_path / "pedca/models/greedy/kernel.py").open("a") as source:
        source.write("# changed\n")
    assert [old == new for old, new in zip(before, in_a_copy(tmp_path, program), strict=True)] == [True, False, False]
