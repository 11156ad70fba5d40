"""The modules of the package, as they are installed."""

import ast
import graphlib
from importlib import metadata
from pathlib import Path

import v2rdm


def imports_of(path):
    """Those for type checkers and those within functions count too."""
    nodes = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom) and node.level]
    return {node.module or alias.name for node in nodes for alias in node.names}


def test_imports_go_one_way():
    graph = {path.stem: imports_of(path) for path in Path(v2rdm.__file__).parent.glob("*.py")}
    order = list(graphlib.TopologicalSorter(graph).static_order())
    assert order.index("_errors") < order.index("_engine") < order.index("_result") < order.index("pyscf")


def test_the_notices_of_the_runtime_come_with_it():
    assert "License notice for zlib" in metadata.distribution("v2rdm").read_text("NOTICE").replace("Zlib", "zlib")
