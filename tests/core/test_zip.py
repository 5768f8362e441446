"""The zip, by the rules of the QGIS plugin repository."""

import zipfile
from configparser import ConfigParser

import package
import pytest

from support import ROOT


def test_the_zip_has_one_folder_all_the_source_and_no_binary(tmp_path):
    package.write_zip(path := tmp_path / "plugin.zip")
    assert path.stat().st_size < 25e6
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    assert {name.partition("/")[0] for name in files} == {"care_districts"}
    held = {name.partition("/")[2] for name in files}
    found = (
        path for folder in ("core", "ui", "resources") for path in (ROOT / folder).rglob("*.*")
    )
    needed = {str(path.relative_to(ROOT)) for path in found if path.suffix != ".pyc"}
    assert needed | {"LICENSE", "__init__.py", "plugin.py"} <= held
    assert {"resources/translations/es.po", "resources/translations/fr.po"} <= held
    assert [name for name in files if b"\0" in files[name] and not name.endswith(".png")] == []
    metadata = ConfigParser()
    metadata.read_string(files["care_districts/metadata.txt"].decode())
    for key in (
        "name",
        "version",
        "qgisMinimumVersion",
        "description",
        "about",
        "author",
        "changelog",
    ):
        assert metadata["general"][key]
    assert metadata["general"]["icon"] in held


def test_a_copy_replaces_an_earlier_one_but_never_a_clone(tmp_path):
    folder = tmp_path / "care_districts"
    folder.mkdir()
    (folder / "old.py").touch()
    package.copy_into(tmp_path)
    assert (folder / "metadata.txt").exists()
    assert not (folder / "old.py").exists()
    (folder / ".git").mkdir()
    with pytest.raises(SystemExit, match="another clone"):
        package.copy_into(tmp_path)
    assert (folder / ".git").exists()
