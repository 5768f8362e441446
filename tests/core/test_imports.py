"""The core needs no QGIS, and what QGIS loads of the core needs no package."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

from support import ROOT
from support.python_39 import python_39


def module_name(path):
    return ".".join(["care_districts", *path.relative_to(ROOT).with_suffix("").parts])


def imported(path):
    """The full name of all that a file imports, anywhere in it."""
    package = module_name(path).rpartition(".")[0]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (module, *(f"{module}.{alias.name}" for alias in node.names))


CORE = {module_name(path).removesuffix(".__init__"): path for path in ROOT.glob("core/**/*.py")}
ENGINE = {module_name(path) for path in ROOT.glob("ui/engine/[!_]*.py")}
INTERFACE = [ROOT / "plugin.py", *ROOT.glob("ui/**/*.py")]
FOR_THE_INTERFACE = {name for path in INTERFACE for name in imported(path)} & CORE.keys()


def test_the_core_imports_without_qgis():
    for name, path in CORE.items():
        roots = {each.partition(".")[0] for each in imported(path)}
        assert not roots & {"qgis", "PyQt5", "PyQt6", "processing"}, name
        if not name.endswith("__main__"):
            import_module(name)


def test_finding_installing_and_talking_to_the_engine_need_no_qgis():
    assert "care_districts.ui.engine.install" in ENGINE
    assert_imported_without_packages(ENGINE)


def test_the_parts_of_the_core_import_each_other_in_one_direction():
    needs = {}
    for name, path in CORE.items():
        if name.count(".") > 1:
            part = name.split(".")[2]
            used = {
                each.split(".")[2] for each in CORE.keys() & imported(path) if each.count(".") > 1
            }
            needs.setdefault(part, set()).update(used - {part})
    order = list(TopologicalSorter(needs).static_order())  # a CycleError names the ring
    assert order.index("solvers") < order.index("inputs") < order.index("jobs")


def test_what_the_interface_takes_from_the_core_needs_only_the_standard_library():
    assert "care_districts.core.common.writing" in FOR_THE_INTERFACE
    assert_imported_without_packages(FOR_THE_INTERFACE)


def test_all_that_qgis_loads_has_the_syntax_of_python_39():
    names = set(FOR_THE_INTERFACE)
    while more := ({each for name in names for each in imported(CORE[name])} & CORE.keys()) - names:
        names |= more
    for path in [ROOT / "__init__.py", *INTERFACE, *(CORE[name] for name in names)]:
        ast.parse(path.read_text(encoding="utf-8"), path, feature_version=(3, 9))


def test_python_39_imports_all_of_it_that_needs_no_qgis():
    assert_imported_without_packages(FOR_THE_INTERFACE | ENGINE, python_39())


def assert_imported_without_packages(names, python=sys.executable):
    code = f"""
import importlib, sys, types
sys.modules["care_districts"] = package = types.ModuleType("care_districts")
package.__path__ = [sys.argv[1]]
for name in {sorted(names)}:
    importlib.import_module(name)
"""
    command = [python, "-B", "-I", "-S", "-c", code, ROOT]  # -S leaves out every package
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
