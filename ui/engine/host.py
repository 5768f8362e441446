"""What the installer is told of the program that it runs in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ...core.common.about import ROOT
from .systems import Computer


class Host(NamedTuple):
    """The QGIS that wants an engine: its computer, its folders and its settings."""

    computer: Computer
    profile: Path  # the plugin's folder of data in the QGIS profile
    prefix: Path  # the folder of the Python that QGIS embeds
    minor: int  # and its version
    variables: Mapping[str, str]
    chosen_python: str = ""  # one that has the packages, as stored in the settings
    plugin: Path = ROOT
    root: Path = Path("/")  # where the system's usual folders are


# Saves an address in a file, or raises `ConnectionError`. Several times a second it calls its last
# argument with the bytes so far and the bytes in all (0 if unknown), and ends if that raises.
Fetch = Callable[[str, Path, Callable[[int, int], None]], None]


class Network(NamedTuple):
    """The host's way to the internet.

    `proxy_for` gives the proxy for an address, with its login, or "" for none.
    """

    fetch: Fetch
    proxy_for: Callable[[str], str] = lambda url: ""

    def variables(self, url: str) -> dict[str, str]:
        """The environment's variables for pip or apt to reach an address.

        With no proxy, they keep to their own settings.
        """
        proxy = self.proxy_for(url)
        return {"http_proxy": proxy, "https_proxy": proxy} if proxy else {}
