"""What the installer is told of the program that it runs in."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

from ...core.about import ROOT
from .systems import Computer


class Host(NamedTuple):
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
    """`proxy` is an address, with its login; `direct` lists the hosts that are reached without."""

    fetch: Fetch
    proxy: str = ""
    direct: tuple[str, ...] = ()

    def variables(self) -> dict[str, str]:
        """For pip and apt. With no proxy, they keep to their own configuration."""
        if not self.proxy:
            return {}
        exceptions = {"no_proxy": ",".join(self.direct)} if self.direct else {}
        return {"http_proxy": self.proxy, "https_proxy": self.proxy, **exceptions}
