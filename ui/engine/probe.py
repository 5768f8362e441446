"""Run by a Python that might carry the engine: prints what it is, as a line of JSON."""

from __future__ import annotations

import json
import platform
import sys
import sysconfig
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

# A Python that was built by hand may lack these, and the engine's packages import them.
_OPTIONAL_MODULES = ("bz2", "ctypes", "lzma", "sqlite3", "ssl", "zlib")


def _machine() -> str:
    if sys.maxsize < 2**32:
        return "32-bit"
    name = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
    return {"win-amd64": "x86_64", "win-arm64": "aarch64", "arm64": "aarch64"}.get(name, name)


def _loads(module: str) -> bool:
    try:
        import_module(module)
    except ImportError:
        return False
    return True


def _pip_wheel() -> str | None:
    """The copy of pip that `venv` would install, where Python or a distribution keeps it."""
    folders = [Path(sysconfig.get_path("stdlib"), "ensurepip", "_bundled")]
    if system_wide := sysconfig.get_config_var("WHEEL_PKG_DIR"):
        folders.append(Path(system_wide))
    return next((str(wheel) for folder in folders for wheel in folder.glob("pip-*.whl")), None)


def main() -> None:
    """Print the fields of `pythons.Python`, but for its path."""
    usual_build = not sysconfig.get_config_var("Py_GIL_DISABLED")
    facts = {
        "minor": sys.version_info[1],
        "machine": _machine(),
        "takes_wheels": sys.implementation.name == "cpython" and usual_build,
        "lacks": [module for module in _OPTIONAL_MODULES if not _loads(module)],
        "has_pip": find_spec("pip") is not None,
        "pip_wheel": _pip_wheel(),
    }
    print(json.dumps(facts))


if __name__ == "__main__":
    main()
