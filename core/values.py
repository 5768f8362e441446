"""What an algorithm was given, by the names of its parameters."""

from collections.abc import Mapping
from typing import Any

Values = Mapping[str, Any]
