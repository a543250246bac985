import ast
from collections import Counter

from sites import ROOT


def test_no_two_classes_share_a_name_but_each_models_own():
    modules = [path for path in (ROOT / "src/pedca").rglob("*.py") if path.name != "plugins.py"]
    nodes = [node for path in modules for node in ast.parse(path.read_text()).body]
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert {name for name, count in names.items() if count > 1} == {"Parameters", "State"}
