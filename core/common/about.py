"""Where the product is, its version, and how it marks its layers."""

from configparser import ConfigParser
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The custom property, in the style of a layer, that holds the record of its run.
RECORD_PROPERTY = "care_districts/record"
OWN_STYLE = "Made by Care Districts"  # the description of a style that a later run may replace


def _version() -> str:
    metadata = ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


VERSION = _version()
