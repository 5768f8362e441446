"""`tr` and `trn` are called in a way that can be extracted, and follows the user's language."""

import ast
from string import Formatter

import pytest

from support import ROOT

SOURCES = [ROOT / "plugin.py", *ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]


def faults_of_call(call, deferred):
    given = {keyword.arg for keyword in call.keywords}
    texts, kinds = call.args[:1], ast.Constant | ast.Name | ast.Attribute | ast.Subscript
    if call.func.id == "trn":
        if "count" in given:
            yield "the count is passed twice"
        texts, kinds, given = call.args[:2], ast.Constant, given | {"count"}
    if not deferred:
        yield "translated on import"
    for text in texts:
        if not isinstance(text, kinds):
            yield "neither a literal nor a declaration's text"
        elif isinstance(text, ast.Constant) and None not in given:
            wanted = {piece[1] for piece in Formatter().parse(text.value)} - {None}
            if wanted - given:
                yield "a placeholder has no value"


def faults(node, deferred=False):
    if isinstance(node, ast.Call) and ast.unparse(node.func) in ("tr", "trn"):
        yield from (f"{node.lineno}: {fault}" for fault in faults_of_call(node, deferred))
    is_function = isinstance(node, ast.FunctionDef | ast.Lambda)
    for child in ast.iter_child_nodes(node):
        yield from faults(child, deferred or (is_function and child is not node.args))


def test_the_source_has_no_fault():
    found = [f"{path}:{each}" for path in SOURCES for each in faults(ast.parse(path.read_bytes()))]
    assert found == []


@pytest.mark.parametrize(
    "code",
    [
        "A = tr('a')",
        "def f(a=tr('a')): pass",
        "lambda: tr(f'{a}')",
        "lambda: tr('{a}', b=1)",
        "A = trn('a', 'b', 1)",
        "lambda: trn('a', b, 1)",
        "lambda: trn('{count}', '{a}', 1)",
        "lambda: trn('a', 'b', 1, count=1)",
    ],
)
def test_each_fault_is_found(code):
    assert len(list(faults(ast.parse(code)))) == 1
