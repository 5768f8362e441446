"""From an algorithm's values to the territory and the problem that they describe."""

from ..values import Values as Values
