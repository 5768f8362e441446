"""Run by the engine's Python: `start.py MODULE [PACKAGES]` calls `main` of a module in the core.

The plugin's folder is imported as `care_districts` whatever it is called, and the folders beside
it, which hold other plugins, stay off the import path.
"""

import site
import sys
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path

if __name__ == "__main__":
    for packages in sys.argv[2:]:
        site.addsitedir(packages)
    spec = spec_from_file_location(
        "care_districts", Path(__file__).resolve().parents[2] / "__init__.py"
    )
    if spec is None or spec.loader is None:
        raise SystemExit("The plugin's folder is incomplete.")
    sys.modules[spec.name] = package = module_from_spec(spec)
    spec.loader.exec_module(package)
    import_module(f"care_districts.core.{sys.argv[1]}").main()
