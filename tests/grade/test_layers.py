"""The grader's parts use one another in one direction."""

import ast
import graphlib
from importlib.util import resolve_name

from tools.course import ROOT

LAYERS = ["stopping", "formats", "platforms", "collect", "mark", "sheet", "report"]
LAYERS += ["grade", "gradebook", "__main__"]


def imports_by_module():
    files = {}
    for file in (ROOT / "tools/grade").rglob("*.py"):
        parts = file.relative_to(ROOT).with_suffix("").parts
        files[".".join(parts).removesuffix(".__init__")] = file
    found = {module: set() for module in files}
    for module, file in files.items():
        package = ".".join(file.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), package)
                for alias in node.names:
                    submodule = f"{source}.{alias.name}"
                    found[module].add(submodule if submodule in files else source)
    return {module: used & files.keys() for module, used in found.items()}


def test_each_stage_uses_only_those_before_it_and_nothing_goes_round():
    imports = imports_by_module()
    assert "tools.grade.mark.findings" in imports["tools.grade.sheet.merge"]
    graphlib.TopologicalSorter(imports).prepare()  # it raises at a cycle
    for module, used in imports.items():
        for other in used:
            ours, theirs = (
                LAYERS.index(name.split(".")[2]) for name in (module, other)
            )
            assert theirs <= ours, f"{module} imports {other}"
