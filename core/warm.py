"""Compile every kernel into the cache, so that no user's run has to wait for that."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path


def main() -> None:
    """Each package with kernels has a module `warm`, whose `warm()` calls them all once."""
    for path in sorted(Path(__file__).parent.glob("*/warm.py")):
        import_module(f"{__package__}.{path.parent.name}.warm").warm()


if __name__ == "__main__":
    main()
