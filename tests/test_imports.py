"""No files import each other in a circle, even for annotations, except the nodes of expressions."""

import ast
from graphlib import TopologicalSorter

from propcore.sources import PACKAGES
from tests.places import ROOT


def imports_in(path, modules):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                yield inner if (inner := f"{node.module}.{alias.name}") in modules else node.module


def test_there_is_no_circle():
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    modules = {".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path for path in paths}
    graph = {name: set(imports_in(path, modules)) & modules.keys() for name, path in modules.items()}
    for name in graph:
        if name.startswith("propsolve.expressions."):
            graph[name] = {each for each in graph[name] if not each.startswith("propsolve.expressions.")}
    assert len(list(TopologicalSorter(graph).static_order())) > 400
