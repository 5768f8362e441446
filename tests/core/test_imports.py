"""Imports run one way, the core needs no QGIS, and what QGIS loads of it needs no package."""

import ast
import subprocess
import sys
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from importlib.util import resolve_name

import pytest

from support import ROOT
from support.python_39 import python_39

# From the bottom up. A package imports only from those on earlier lines.
LAYERS = {
    "core": [
        {"common"},
        {"interface", "solvers"},
        {"inputs"},
        {"outputs"},
        {"jobs"},
        {"frontends"},
    ],
    "ui": [
        {"engine", "locale", "shell"},
        {"qgis_host"},
        {"diagnostics", "layers"},
        {"processing"},
        {"widgets"},
        {"editor"},
        {"atlas", "wizard"},
    ],
}
FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in [ROOT / "plugin.py", *ROOT.glob("core/**/*.py"), *ROOT.glob("ui/**/*.py")]
}


def imports_of(path):
    """The modules that a file imports, anywhere in it. Ours are named as in `FILES`."""
    package = ".".join(["care_districts", *path.relative_to(ROOT).parts[:-1]])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name.removeprefix("care_districts.") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                name = f"{source}.{alias.name}".removeprefix("care_districts.")
                yield name if name in FILES else name.rpartition(".")[0]


IMPORTS = {name: set(imports_of(path)) for name, path in FILES.items()}


def under(*packages):
    return {name for name in FILES for each in packages if f"{name}.".startswith(f"{each}.")}


OPEN_TO_QGIS = under("core.common", "core.interface")


@pytest.mark.parametrize("tree", LAYERS)
def test_each_package_imports_only_from_those_below_it(tree):
    level = {f"{tree}.{name}": k for k, names in enumerate(LAYERS[tree]) for name in names}
    assert under(*level) == under(tree) - {tree}, "Something lies outside these packages."
    upward = [
        (name, target)
        for package in level
        for name in under(package)
        for target in IMPORTS[name] & under(*(x for x in level if level[x] >= level[package]))
        if target not in under(package)
    ]
    assert upward == []


def test_no_files_import_each_other_in_a_circle():
    try:
        TopologicalSorter(IMPORTS).prepare()
    except CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_the_core_imports_without_qgis():
    for name in under("core"):
        roots = {each.partition(".")[0] for each in IMPORTS[name]}
        assert not roots & {"qgis", "PyQt5", "PyQt6", "processing", "ui", "plugin"}, name
        if not name.endswith("__main__"):
            import_module(f"care_districts.{name}")


def test_the_plugin_takes_only_common_and_interface_from_the_core():
    taken = set().union(*(IMPORTS[name] for name in under("ui", "plugin"))) & under("core")
    assert "core.common.writing" in taken
    assert taken - OPEN_TO_QGIS == set()


def test_all_that_qgis_loads_has_the_syntax_of_python_39():
    for path in [ROOT / "__init__.py", *map(FILES.get, under("ui", "plugin") | OPEN_TO_QGIS)]:
        ast.parse(path.read_bytes(), path, feature_version=(3, 9))


@pytest.mark.parametrize("find_python", [lambda: sys.executable, python_39], ids=["this", "3.9"])
def test_what_the_plugin_takes_and_its_engine_client_need_only_the_standard_library(find_python):
    names = OPEN_TO_QGIS | under("ui.engine")
    assert "ui.engine.install" in names
    code = f"""
import importlib, os, sys, types
libraries = os.path.abspath(os.path.join(sys.base_prefix, "..", "..", "bin"))
if os.name == "nt" and os.path.isdir(libraries):  # QGIS keeps SQLite there, and adds it itself
    os.add_dll_directory(libraries)
sys.modules["care_districts"] = package = types.ModuleType("care_districts")
package.__path__ = [sys.argv[1]]
for name in {sorted(names)}:
    importlib.import_module("care_districts." + name)
"""
    command = [find_python(), "-B", "-I", "-S", "-c", code, ROOT]  # -S leaves out every package
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_a_plain_design_loads_no_package_that_it_does_not_need():
    code = """
import sys, care_districts, geopandas, shapely
squares = [shapely.box(x, y, x + 1, y + 1) for x in range(4) for y in range(4)]
units = geopandas.GeoDataFrame({"load": [1] * 16}, geometry=squares, crs=4326)
early = []  # the first news is of the inputs
listen = lambda news: early.extend(sys.modules if not early else ())
care_districts.design(units, care_field="load", districts=8, effort=0.01, listener=listen)
print(*early, "|", *sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    before_solving, at_the_end = (set(names.split()) for names in done.stdout.split("|"))
    assert "_libpysal_graph._contiguity" in before_solving  # four squares meet at each corner
    assert before_solving & {"networkx", "ortools", "scipy.optimize"} == set()
    others = {"distributed", "libpysal", "matplotlib", "openpyxl", "scipy.stats", "sklearn"}
    assert at_the_end & others == set()
