"""Fetching the engine's files from the internet.

pip fetches the wheels, so that an organisation's own index and certificates apply. It installs
nothing, so any version of it will do.
"""

from __future__ import annotations

import re
import shutil
import time
from contextlib import suppress
from pathlib import Path

from ...core.common.errors import EngineError
from ...core.common.i18n import tr
from .host import Network
from .interpreter import Interpreter
from .pins import PYTHON_MEGABYTES, PythonArchive, Wheel
from .pythons import Python, UnfitPythonError
from .steps import InstallStep

_LOOK_SECONDS = 0.5  # between two counts of what pip has fetched
# For the choice of a proxy, it stands for the public servers that only pip and apt know.
_ON_THE_INTERNET = "https://www.python.org/"


def find_pip(python: Python, folder: Path, network: Network, step: InstallStep) -> Interpreter:
    """A way to run pip with this Python, which need not have it."""
    if python.has_pip:
        return Interpreter(python.path)
    wheel = python.pip_wheel or _distributions_pip(folder, network, step)
    if wheel is None:
        cause = tr("{python} has no pip, and none could be downloaded.", python=python.path)
        raise UnfitPythonError(f"{cause} {check_the_connection()}")
    return Interpreter(python.path, Path(wheel))


def _distributions_pip(folder: Path, network: Network, step: InstallStep) -> Path | None:
    """Fetch the distribution's wheel of pip into `folder`, if there is one.

    Debian and Ubuntu keep it in a package of its own, which any user may fetch and unpack.
    apt checks it against the hash in the distribution's signed list.
    """
    apt, dpkg = shutil.which("apt-get"), shutil.which("dpkg-deb")
    if not (apt and dpkg):
        return None
    variables = network.variables(_ON_THE_INTERNET)
    step.run([apt, "download", "python3-pip-whl"], None, variables, folder=folder)
    for package in folder.glob("python3-pip-whl*.deb"):
        step.run([dpkg, "--extract", package.name, "."], folder=folder)
    return next(folder.glob("usr/share/python-wheels/pip-*.whl"), None)


def download_wheels(
    pip: Interpreter,
    wheels: list[Wheel],
    minor: int,
    folder: Path,
    network: Network,
    step: InstallStep,
) -> None:
    """Put exactly these files in `folder`. pip refuses any whose hash is not the pinned one."""
    # A pip that is killed cannot clear its downloads away, so they go where the caller does.
    scratch = folder / "pip"
    scratch.mkdir()
    listed = scratch / "wheels.txt"
    lines = (f"{wheel.pin} --hash=sha256:{wheel.sha256}\n" for wheel in wheels)
    listed.write_text("".join(lines), encoding="utf-8")
    command = pip.command(
        *("pip", "download", "--no-input", "--disable-pip-version-check", "--progress-bar=off"),
        *("--timeout=30", "--retries=3", "--no-deps", "--only-binary=:all:", "--require-hashes"),
        *("--implementation=cp", f"--python-version=3.{minor}", f"--abi=cp3{minor}"),
        *sorted({f"--platform={name}" for wheel in wheels for name in wheel.platforms}),
        *("--requirement", str(listed), "--dest", str(folder)),
    )
    variables = {
        "PIP_REQUIRE_VIRTUALENV": "0",
        **dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch)),
        **network.variables(_index_of(pip, step)),
    }
    total = sum(wheel.size for wheel in wheels)
    sizes: dict[str, int] = {}
    looked = 0.0

    def watch() -> None:
        nonlocal looked
        if time.monotonic() - looked > _LOOK_SECONDS:
            looked = time.monotonic()
            with suppress(OSError):  # pip is moving its files meanwhile
                sizes.update({path.name: path.stat().st_size for path in scratch.glob("*/*.whl")})
        step.transferred(sum(sizes.values()) / total)

    output = step.run(command, watch, variables)
    shutil.rmtree(scratch, ignore_errors=True)
    if not output.succeeded:
        raise pip_failure(output.lines)


def _index_of(pip: Interpreter, step: InstallStep) -> str:
    """The address that pip will fetch from.

    An organisation's own index may be reached without its proxy.
    """
    listed = step.run(pip.command("pip", "config", "list"), lambda: step.advance(0), quiet=True)
    settings = dict(line.partition("=")[::2] for line in listed.lines)
    indexes = (settings.get(f"{scope}.index-url") for scope in (":env:", "download", "global"))
    return next(filter(None, indexes), _ON_THE_INTERNET).strip("'")


def download_python(
    archive: PythonArchive, folder: Path, network: Network, step: InstallStep
) -> None:
    """Fetch the private Python's archive into `folder`. Its hash is checked when it is unpacked."""

    def watch(received: int, total: int) -> None:
        step.transferred(received / (total or 2e6 * PYTHON_MEGABYTES))

    try:
        network.fetch(archive.url, folder / archive.file, watch)
    except ConnectionError as error:
        step.log(archive.url)
        cause = tr("Python could not be downloaded.")
        raise EngineError(f"{cause} {check_the_connection()}\n{error}") from error


def check_the_connection() -> str:
    """The way out of any failure of the network."""
    return tr("Check the connection and QGIS's proxy settings, or install from an offline file.")


def pip_failure(lines: list[str]) -> EngineError:
    """The cause of pip's failure and the way out, with pip's own last words."""
    causes = {
        r"No space left|not enough space|Errno 28|quota exceeded": tr("The disk is full."),
        r"DO NOT MATCH THE HASHES": tr(
            "A download is not the file that was expected, so it was not used. A filter on the "
            "network may have changed it. Try again, or install from an offline file."
        ),
        r"407 Proxy|failed: 407|error 407": tr(
            "The proxy wants a login. Enter it in QGIS's options, under Network, or install from "
            "an offline file."
        ),
        r"CERTIFICATE_VERIFY_FAILED": tr(
            "The download's certificate is not trusted, as happens where the network inspects "
            "traffic. Ask for pip to be given your organisation's certificate, or install from an "
            "offline file."
        ),
        r"Connection\w*Error|ProxyError|SSLError|ResolutionError|Timeout|timed out|HTTP error|"
        r"Retrying|[Ii]ncomplete": " ".join(
            [tr("The packages could not be downloaded."), check_the_connection()]
        ),
        r"No matching distribution": tr(
            "The package index that pip is set to use lacks one of the packages, or refuses it. "
            "Ask whoever runs the network, or install from an offline file."
        ),
    }
    text = "\n".join(lines)
    last_words = "".join(([line for line in lines if line.startswith("ERROR")] or lines)[-1:])
    for signs, cause in causes.items():
        if re.search(signs, text):
            return EngineError(f"{cause}\n{last_words}")
    return UnfitPythonError(f"{tr('The packages could not be downloaded.')}\n{last_words}")
