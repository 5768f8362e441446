"""What scripts and saved models depend on, and the files that describe it."""

import subprocess
import sys

import generate
import pytest

import care_districts
from care_districts.core.frontends import library
from care_districts.core.interface import ALGORITHMS
from support import ROOT, interface


def test_nothing_public_is_removed_or_changed():
    # What was required may become optional, as no caller is the worse for it.
    eased = {fact.replace(", optional", ", required") for fact in interface.facts()}
    assert sorted(interface.recorded() - interface.facts() - eased) == []


def test_all_that_is_public_is_recorded():
    assert sorted(interface.facts() - interface.recorded()) == [], "Run `make generated`."


@pytest.mark.parametrize("path", generate.files(), ids=lambda path: path.name)
def test_generated_files_are_current(path):
    assert path.read_text(encoding="utf-8") == generate.files()[path], "Run `make generated`."


def test_the_package_exports_a_function_for_every_algorithm():
    assert care_districts.__all__ == library.__all__
    assert ALGORITHMS.keys() <= set(care_districts.__all__) <= set(dir(care_districts))


@pytest.mark.parametrize("key", ALGORITHMS)
def test_the_help_of_a_function_describes_every_parameter(key):
    told = getattr(care_districts, key).__doc__
    assert all(f"\n  {p.name.lower()}  {p.label}\n" in told for p in ALGORITHMS[key].parameters)


def test_the_package_is_imported_without_the_engines_packages():
    code = """
import importlib.util, sys
spec = importlib.util.spec_from_file_location("care_districts", sys.argv[1])
sys.modules["care_districts"] = package = importlib.util.module_from_spec(spec)
spec.loader.exec_module(package)
assert "design" in dir(package) and not hasattr(package, "serverClassFactory")
"""
    command = [sys.executable, "-B", "-I", "-S", "-c", code, ROOT / "__init__.py"]  # -S: no package
    subprocess.run(command, check=True)
