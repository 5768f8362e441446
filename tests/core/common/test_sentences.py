"""`tr` is called in a way that can be extracted, and that follows the user's language."""

import ast
from string import Formatter

import pytest

from support import ROOT

SOURCES = [ROOT / "plugin.py", *ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]


def faults(node, deferred=False):
    if isinstance(node, ast.Call) and ast.unparse(node.func) == "tr":
        text, given = node.args[0], {keyword.arg for keyword in node.keywords}
        if not deferred:
            yield f"{node.lineno}: translated on import"
        if not isinstance(text, ast.Constant | ast.Name | ast.Attribute | ast.Subscript):
            yield f"{node.lineno}: neither a literal nor a declaration's text"
        elif isinstance(text, ast.Constant) and None not in given:
            wanted = {piece[1] for piece in Formatter().parse(text.value)} - {None}
            if wanted - given:
                yield f"{node.lineno}: a placeholder has no value"
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        yield from faults(child, deferred or (is_function and child is not node.args))


def test_the_source_has_no_fault():
    found = [f"{path}:{each}" for path in SOURCES for each in faults(ast.parse(path.read_bytes()))]
    assert found == []


@pytest.mark.parametrize(
    "code",
    ["A = tr('a')", "def f(a=tr('a')): pass", "lambda: tr(f'{a}')", "lambda: tr('{a}', b=1)"],
)
def test_each_fault_is_found(code):
    assert len(list(faults(ast.parse(code)))) == 1
