"""From an algorithm's values to the territory and the problem that they describe."""

from collections.abc import Mapping
from typing import Any

Values = Mapping[str, Any]
