"""Compiling every kernel into the cache, so that no user's run has to wait for that."""

from .assignment import warm as assignment
from .caseloads import warm as caseloads
from .centres import warm as centres
from .districting import warm as districting


def main() -> None:
    """Call every kernel once."""
    assignment.warm()
    caseloads.warm()
    centres.warm()
    districting.warm()


if __name__ == "__main__":
    main()
