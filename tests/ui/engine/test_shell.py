"""The name of qgis_process, in the folders that each system has."""

import pytest

from care_districts.ui.shell import qgis_process

WINDOWS, MAC = "QGIS 3.40.6", "QGIS.app/Contents/MacOS"


@pytest.mark.parametrize(
    ("prefix", "programs", "right", "wrong"),
    [
        (
            f"{WINDOWS}/apps/qgis-ltr",
            f"{WINDOWS}/bin",
            f"{WINDOWS}/bin/qgis_process-qgis-ltr.bat",
            f"{WINDOWS}/bin/qgis_process-qgis.bat",
        ),
        (MAC, MAC, f"{MAC}/bin/qgis_process", f"{MAC}/QGIS"),
        (MAC, MAC, f"{MAC}/qgis_process", f"{MAC}/QGIS"),
        ("usr", "usr/bin", "usr/bin/qgis_process.bin", "usr/bin/qgis_process"),
    ],
)
def test_the_program_of_this_qgis_is_named(tmp_path, prefix, programs, right, wrong):
    for path in (tmp_path / right, tmp_path / wrong):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert qgis_process(tmp_path / prefix, tmp_path / programs) == [str(tmp_path / right)]
