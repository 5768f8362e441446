"""The command that the dialog copies, through cmd and a launcher such as QGIS has."""

import json
import random
import subprocess
import sys

import pytest

from care_districts.ui.shell import command_line

ECHO = """
import ctypes, json
from ctypes import windll
windll.kernel32.GetCommandLineW.restype = ctypes.c_wchar_p
split, count = windll.shell32.CommandLineToArgvW, ctypes.c_int()
split.restype = ctypes.POINTER(ctypes.c_wchar_p)
words = split(windll.kernel32.GetCommandLineW(), ctypes.byref(count))
print(json.dumps(words[2 : count.value]))
"""  # it splits its line as Qt does


@pytest.mark.parametrize("seed", range(5))
def test_a_copied_command_reaches_qgis_process_word_for_word(tmp_path, seed):
    folder = tmp_path / "QGIS (x64)"
    folder.mkdir()
    (folder / "echo.py").write_text(ECHO)
    launcher = folder / "qgis_process-qgis-ltr.bat"
    launcher.write_text(f'@echo off\n"{sys.executable}" "%~dp0echo.py" %*\n')
    words = [r"INPUT=C:\Mes données\Liège.gpkg|layername=a&b", "FOLDER=C:\\a b\\", "X=1,2;3"]
    words += ['SUBSET="R&D staff" > 5', "FIELD=%OS% 5%"]
    rng = random.Random(seed)
    words += ["X=" + "".join(rng.choices('ab "\\&|<>', k=rng.randrange(9))) for _ in range(20)]
    line = command_line([str(launcher), *words])
    printed = subprocess.run(line, shell=True, capture_output=True, check=False).stdout
    assert json.loads(printed) == words
