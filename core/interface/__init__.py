"""The public interface, declared once.

This package, like the modules of the core that `ui` imports beside it, needs only the standard
library of Python 3.9, because QGIS imports it too.
"""

from importlib import import_module
from pkgutil import iter_modules

from .parameters import Algorithm

# Every job that the engine runs, from whichever module of this package declares it.
JOBS = {
    declared.id: declared
    for module in iter_modules(__path__)
    for declared in vars(import_module(f"{__name__}.{module.name}")).values()
    if isinstance(declared, Algorithm)
}
ALGORITHMS = {key: job for key, job in JOBS.items() if job.public}
