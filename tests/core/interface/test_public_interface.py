"""What scripts and saved models depend on, and the files that describe it."""

import generate
import pytest

from support import interface


def test_nothing_public_is_removed_or_changed():
    assert sorted(interface.recorded() - interface.facts()) == []


def test_all_that_is_public_is_recorded():
    assert sorted(interface.facts() - interface.recorded()) == [], "Run `make generated`."


@pytest.mark.parametrize("path", generate.files(), ids=lambda path: path.name)
def test_generated_files_are_current(path):
    assert path.read_text(encoding="utf-8") == generate.files()[path], "Run `make generated`."
