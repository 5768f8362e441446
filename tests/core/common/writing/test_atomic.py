"""Outputs that move into place: Ctrl-C, rights, and what Windows refuses."""

import os
import threading
from pathlib import Path

import pytest

import care_districts
from care_districts.core.common.errors import OutputError
from care_districts.core.common.files import is_legal_name, legal_text
from care_districts.core.common.sources import Source
from care_districts.core.common.writing import AtomicWriter, check_destinations
from support.maps import grid

on_windows = pytest.mark.skipif(os.name != "nt", reason="only Windows refuses this")


@pytest.mark.parametrize("step", range(4))
def test_an_interrupted_move_puts_the_old_files_back(tmp_path, monkeypatch, step):
    paths, replace, steps = [tmp_path / "a.txt", tmp_path / "b.txt"], Path.replace, iter(range(9))

    def interrupted(origin, target):
        replace(origin, target)
        if next(steps) == step:
            raise KeyboardInterrupt

    def write():
        with AtomicWriter() as writer:
            for path in paths:
                path.write_text("old")
                writer.write_text(path, "new")

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write()
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "old")


def test_files_are_drafted_with_the_rights_of_an_ordinary_folder(tmp_path):
    """Windows keeps them with a file that moves, so colleagues could not open it."""
    (tmp_path / "ordinary").mkdir()
    with AtomicWriter() as writer:
        hidden = writer.path_for(tmp_path / "plan.gpkg").parent
        assert hidden.stat().st_mode == (tmp_path / "ordinary").stat().st_mode


@pytest.mark.parametrize("name", ["Period 1: care", "km/h", 'a"b', "why?", "a\\b|<c>*", "a\nb"])
def test_any_text_can_stand_in_a_name(tmp_path, name):
    assert not is_legal_name(name)
    (tmp_path / f"plan ({legal_text(name)}).qml").touch()
    assert [is_legal_name(path.name) for path in tmp_path.iterdir()] == [True]


@on_windows
@pytest.mark.parametrize("name", ["plan 12:30.gpkg", "what?/plan.gpkg", "con.csv"])
def test_a_name_that_windows_forbids_is_refused_before_the_run(tmp_path, name):
    with pytest.raises(OutputError, match="Windows allows none"):
        check_destinations({"OUTPUT": Source(tmp_path / name)})


@on_windows
def test_an_output_that_is_open_is_refused_before_the_run(tmp_path):
    path, heard = tmp_path / "plan.xlsx", []
    care_districts.design(grid(4), care_field="load", districts=2, output=path)
    before = path.read_bytes()
    with path.open("rb"), pytest.raises(OutputError, match=r"plan\.xlsx is open in QGIS"):
        care_districts.design(grid(6), care_field="load", output=path, listener=heard.append)
    assert (heard, path.read_bytes()) == ([], before)


@on_windows
def test_an_open_part_of_a_shapefile_is_named(tmp_path):
    with (tmp_path / "plan.dbf").open("w"), pytest.raises(OutputError, match=r"plan\.dbf is open"):
        check_destinations({"OUTPUT": Source(tmp_path / "plan.shp")})


@on_windows
def test_a_file_that_a_virus_scanner_holds_for_a_moment_is_waited_for(tmp_path):
    with AtomicWriter() as writer:
        scanned = writer.path_for(tmp_path / "report.html").open("w")
        threading.Timer(0.3, scanned.close).start()
    assert [path.name for path in tmp_path.iterdir()] == ["report.html"]
