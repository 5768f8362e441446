"""Real Pythons in other shapes, made from the one that runs the tests. For Linux."""

import shutil
import sys
import sysconfig
import tarfile
from pathlib import Path

VERSION = f"python3.{sys.version_info[1]}"
_UNNEEDED = ("site-packages", "dist-packages", "test", "config-*", "*.opt-?.pyc", "idlelib")


def bare_python(prefix, *, without=()):
    """A copy that runs from `prefix`, with no packages, and without these standard modules."""
    ignore = shutil.ignore_patterns(*_UNNEEDED, *without)
    library = prefix / "lib" / VERSION
    stdlib = sysconfig.get_path("stdlib", vars={"installed_base": sys.base_prefix})
    shutil.copytree(stdlib, library, ignore=ignore, ignore_dangling_symlinks=True)
    (prefix / "bin").mkdir()
    shutil.copy(Path(sys.executable).resolve(), prefix / "bin" / VERSION)
    (prefix / "bin" / "python3").symlink_to(VERSION)
    if "ensurepip" in without:  # nor has it the distribution's wheel of pip
        for path in library.glob("_sysconfigdata*.py"):
            path.write_text(path.read_text().replace("/usr/share/python-wheels", "/nowhere"))
    return prefix / "bin" / VERSION


def python_archive(folder):
    """Laid out as the private Python's archive is."""
    bare_python(folder / "python")
    with tarfile.open(folder / "cpython.tar.gz", "w:gz", compresslevel=1) as archive:
        archive.add(folder / "python", "python")
    shutil.rmtree(folder / "python")
    return folder / "cpython.tar.gz"
