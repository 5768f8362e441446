"""Run by the engine's Python: `start.py PACKAGES MODULE [ARGUMENT…]` is `python -m MODULE`.

PACKAGES is empty, or a folder or a wheel that takes the place of the Python's own packages. The
plugin's folder is imported as `care_districts` whatever it is called, and the folders beside it,
which hold other plugins, stay off the import path.
"""

import gc
import os
import runpy
import site
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

# New objects between two collections of garbage. With Python's 700, those are a sixth of the start.
_COLLECT_AFTER = 10_000


def find_windows_libraries(packages: Path) -> None:
    """Do what QGIS does for its Python at start-up, and load a current C++ runtime.

    The first msvcp140.dll that is loaded serves the whole process. The copy of QGIS or of Windows
    may be older than OR-Tools, which then crashes in mid-solve.
    """
    if sys.platform == "win32":
        prefix = Path(sys.base_prefix)
        # QGIS is laid out as ROOT/apps/Python312 and ROOT/bin; conda has PREFIX/Library/bin.
        beside = prefix.parents[1] / "bin" if prefix.parent.name.lower() == "apps" else None
        runtime = packages / "Scripts"
        for folder in (beside, prefix / "Library" / "bin", runtime):
            if folder and folder.is_dir():
                os.add_dll_directory(str(folder))
        import ctypes  # only now: QGIS keeps its libffi in bin

        for name in ("vcruntime140_1.dll", "msvcp140.dll"):
            if (runtime / name).exists():
                ctypes.WinDLL(str(runtime / name))


def import_plugin() -> None:
    """Import the plugin's folder as `care_districts`, by its path."""
    spec = spec_from_file_location(
        "care_districts", Path(__file__).resolve().parents[2] / "__init__.py"
    )
    if spec is None or spec.loader is None:
        raise SystemExit("The plugin's folder is incomplete.")
    sys.modules[spec.name] = package = module_from_spec(spec)
    spec.loader.exec_module(package)


def main() -> None:
    """Set up the import path, and run the module that the arguments name."""
    packages, module = sys.argv[1:3]
    del sys.argv[1:3]
    gc.set_threshold(_COLLECT_AFTER)
    find_windows_libraries(Path(packages or sys.prefix))
    if packages:
        site.addsitedir(packages)
        os.environ.setdefault("NUMBA_CACHE_DIR", packages)  # the kernels go when the engine does
    import_plugin()
    runpy.run_module(module, run_name="__main__", alter_sys=True)


if __name__ == "__main__":
    main()
