"""Whole installations, with real Pythons and pip, from an index on this computer.

The one wheel there points to the packages that these tests run on, so that nothing is fetched or
compiled. `make test-install` uses the real wheels.
"""

import os
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import package
import pytest

from care_districts.core.common.errors import EngineError
from care_districts.ui.engine.download import pip_failure
from care_districts.ui.engine.install import Installer, InstallRequest, Timeouts
from care_districts.ui.engine.installation import Installation, InstallationState
from care_districts.ui.engine.pins import Pins, Wheel, shipped_pins
from care_districts.ui.engine.steps import CancelledError
from care_districts.ui.engine.systems import MINORS, SYSTEMS, Computer
from support.installing import Recorder, serving, sha256, this_host, with_python
from support.pythons import bare_python, python_archive
from support.servers import web_server

WHEEL = "engine-1.0-py3-none-any.whl"
BORROWED = {"borrowed.pth": sysconfig.get_path("purelib")}


class Bench:
    """A new profile, and an index with one wheel."""

    def __init__(self, folder, server, archive):
        self.folder, self.server, self.archive = folder, server, archive
        self.host, self.network = this_host(folder / "profil créé"), serving(archive.parent)
        self.publish(BORROWED)

    def publish(self, files, systems=tuple(system.name for system in SYSTEMS)):
        self.wheel = self.folder / "wheels" / WHEEL
        self.wheel.parent.mkdir(exist_ok=True)
        about = {
            "engine-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: engine\nVersion: 1.0\n",
            "engine-1.0.dist-info/WHEEL": "Wheel-Version: 1.0\nTag: py3-none-any\n",
        }
        with zipfile.ZipFile(self.wheel, "w") as archive:
            for name, text in (about | files).items():
                archive.writestr(name, text)
        self.server.files[WHEEL] = self.wheel.read_bytes()
        size, digest = self.wheel.stat().st_size, sha256(self.wheel)
        wheel = Wheel("engine==1.0", WHEEL, size, digest, list(systems), list(MINORS))
        self.pins = with_python(Pins([wheel], shipped_pins().pythons), self.archive)

    def without_python(self):
        self.host = self.host._replace(prefix=self.folder, minor=9, variables={})

    def offline_file(self, *files):
        with zipfile.ZipFile(self.folder / "engine.zip", "w") as archive:
            for file in files:
                archive.write(file, f"as zipped again/{file.name}")
        return self.folder / "engine.zip"

    def ensure(self, cancel_at=None, timeouts=None, **request):
        self.feedback = Recorder(cancel_at)
        installer = Installer(self.host, self.network, self.feedback, self.pins, timeouts)
        return installer.ensure(InstallRequest(**request))

    def inspect(self):
        return Installation(self.host, self.pins).inspect()

    def refuses(self, words, **request):
        with pytest.raises(EngineError, match=words):
            self.ensure(**request)
        assert self.inspect() == (InstallationState.ABSENT, None)


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    return python_archive(tmp_path_factory.mktemp("archive"))


@pytest.fixture
def bench(tmp_path, archive, monkeypatch):
    for name in [name for name in os.environ if name.upper().startswith("PIP_")]:
        monkeypatch.delenv(name)
    with web_server({}) as server:
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_NO_CACHE_DIR", "1")
        monkeypatch.setenv("PIP_INDEX_URL", f"{server.url}/simple")
        monkeypatch.setenv("NUMBA_CACHE_DIR", sys.prefix)
        yield Bench(tmp_path, server, archive)


def test_an_engine_is_installed_kept_and_not_lost_to_a_failure(bench):
    engine, is_new = bench.ensure()
    assert is_new
    assert bench.inspect() == (InstallationState.READY, engine)
    assert bench.feedback.progress == sorted(bench.feedback.progress)
    assert bench.feedback.progress[-1] == 100
    subprocess.run([engine.python, "-c", "import ortools"], check=True)
    assert not list(bench.host.profile.rglob("*.whl"))

    bench.server.files[WHEEL] += b"changed on the way"
    assert bench.ensure() == (engine, False)
    with pytest.raises(EngineError, match="not the file that was expected"):
        bench.ensure(afresh=True)
    assert bench.inspect() == (InstallationState.READY, engine)
    assert len(list(bench.host.profile.glob("engine/env-*"))) == 1


def test_without_a_python_a_private_one_is_fetched(bench):
    bench.without_python()
    engine, _ = bench.ensure()
    assert engine.python.resolve().is_relative_to(bench.host.profile)
    again, _ = bench.ensure(python=engine.python, afresh=True)  # on the one that it replaces
    assert bench.inspect() == (InstallationState.READY, again)


@pytest.mark.parametrize("fails_at", ["pip", "core.frontends.worker"])
def test_a_python_that_fails_gives_way_to_a_private_one(bench, fails_at):
    unfit = bench.folder / "qgis" / "bin" / f"python3.{bench.host.minor}"
    unfit.parent.mkdir(parents=True)
    refused = f'case "$*" in *{fails_at}\\ *|*{fails_at}|*-m\\ venv*) exit 1; esac'
    unfit.write_text(f'#!/bin/sh\n{refused}\nexec "{sys.executable}" "$@"\n')
    unfit.chmod(0o755)
    bench.host = bench.host._replace(prefix=unfit.parents[1])
    engine, _ = bench.ensure()
    assert f"The engine's Python is {unfit}." in bench.feedback.log
    assert engine.python.resolve().is_relative_to(bench.host.profile)


def test_a_python_with_neither_venv_nor_pip_installs_from_the_offline_file(bench):
    python = bare_python(bench.folder / "bare", without=("venv", "ensurepip"))
    spread = {f"engine-1.0.data/{name}": "" for name in ("scripts/engine", "platlib/engine/a.py")}
    bench.publish(BORROWED | spread)
    engine, _ = bench.ensure(python=python, offline=bench.offline_file(bench.wheel))
    assert engine.python == python
    assert (engine.packages / "engine/a.py").exists()
    assert bench.server.asked == []


def test_a_private_python_is_not_used_unless_it_is_the_pinned_one(bench):
    bench.without_python()
    changed = bench.folder / bench.archive.name
    changed.write_bytes(bench.archive.read_bytes() + b"\0")
    bench.network = serving(bench.folder)
    bench.refuses("cpython.tar.gz is not the file that was expected")
    offline = bench.offline_file(bench.wheel, changed)
    bench.refuses("cpython.tar.gz is not the file that was expected", offline=offline)


def test_what_is_wrong_with_an_offline_file_is_named(bench):
    whole = bench.offline_file(bench.wheel)
    bench.refuses("gone.zip cannot be read", offline=bench.folder / "gone.zip")
    bench.refuses("holds no wheels", offline=bench.archive.parent)
    package.write_zip(plugin := bench.folder / "plugin.zip")
    bench.refuses("has a name such as care_districts-.*-engine-", offline=plugin)
    (cut := bench.folder / "cut.zip").write_bytes(whole.read_bytes()[:-40])
    bench.refuses("cut.zip is not the engine's offline file, or is damaged", offline=cut)
    bench.wheel.write_bytes(b"other")
    bench.refuses(f"{WHEEL} is not the file", offline=bench.wheel.parent)
    bench.without_python()
    bench.refuses("has no Python that the packages .* are made for", offline=whole)


@pytest.mark.parametrize(
    ("system", "left_out", "words"),
    [
        ("windows", "", r"is for windows \(Python 3.12\), but this computer needs linux\.$"),
        ("linux", "scipy", "lacks a wheel of scipy==1.* for linux, Python 3.12"),
        # As `pip download` made it for version 0.1: only its hashes are wrong.
        ("linux", "pip", "is not the file that was expected"),
    ],
)
def test_a_folder_of_wheels_is_matched_to_the_real_pins(bench, system, left_out, words):
    bench.pins = with_python(shipped_pins(), bench.archive)
    bench.host = bench.host._replace(computer=Computer("linux", ("x86_64",), (2, 36)))
    minor = bench.host.minor if left_out == "pip" else 12
    for wheel in bench.pins.wheels:
        if system in wheel.systems and minor in wheel.minors and wheel.package != left_out:
            (bench.wheel.parent / wheel.file).touch()
    bench.refuses(words, offline=bench.wheel.parent)


def test_a_computer_without_wheels_is_refused_before_any_step(bench):
    bench.host = bench.host._replace(computer=Computer("linux", ("x86_64",), (2, 17)))
    bench.refuses("needs glibc 2.28")
    assert bench.feedback.titles == []
    assert not bench.ensure(python=Path(sys.executable)).is_new  # the user's own still serves


@pytest.mark.parametrize(
    "step",
    [
        *("Looking for", "Downloading Python", "Unpacking Python", "Downloading the packages"),
        *("Unpacking 1", "Loading", "Tuning", "Solving"),
    ],
)
def test_cancel_at_any_step_leaves_nothing(bench, step):
    if "Python" in step:
        bench.without_python()
    with pytest.raises(CancelledError):
        bench.ensure(cancel_at=step)
    assert step in bench.feedback.titles[-1]
    assert bench.inspect() == (InstallationState.ABSENT, None)


def test_a_download_that_stalls_is_given_up(bench):
    bench.server.stalls = True
    bench.refuses("Nothing was received for 8 seconds", timeouts=Timeouts(stall=8))


def test_a_share_that_stops_answering_is_given_up_and_can_be_cancelled(bench):
    bench.wheel.unlink()
    os.mkfifo(bench.wheel)
    bench.refuses("disk did not answer", offline=bench.wheel.parent, timeouts=Timeouts(stall=1))
    feedback = Recorder()
    feedback.isCanceled = lambda: feedback.progress.count(10) > 3
    with pytest.raises(CancelledError):
        Installer(bench.host, bench.network, feedback, bench.pins).ensure(
            InstallRequest(bench.wheel.parent)
        )


@pytest.mark.parametrize(
    ("hang", "timeouts", "words"),
    [
        ("time.sleep(600)", Timeouts(job=2), "gave no answer in 2 seconds"),
        (
            "import numba.core.caching as c; c.Cache.load_overload = lambda *_: time.sleep(600)",
            Timeouts(compiling=2),
            "Compiling had not finished after 2 seconds",
        ),
    ],
    ids=["loading", "compiling"],
)
def test_an_engine_that_hangs_is_given_up(bench, hang, timeouts, words):
    bench.publish(BORROWED | {"hang.py": f"import time; {hang}", "hang.pth": "import hang"})
    bench.refuses(words, timeouts=timeouts)


def test_an_engine_that_loads_but_cannot_solve_is_not_accepted(bench):
    """As with an old C++ runtime on Windows."""
    crash = "import os, ortools.sat.python.cp_model as m; m.CpSolver.solve = lambda *_: os.abort()"
    bench.publish(BORROWED | {"crash.py": crash, "crash.pth": "import crash"})
    python = bare_python(bench.folder / "bare")
    bench.refuses("do not work here: The engine crashed", python=python)
    assert "both solvers" in bench.feedback.titles[-1]


def test_pip_goes_through_the_proxy_with_its_login(bench):
    bench.publish({})
    with web_server(bench.server.files) as proxy:
        proxy.login = "zoe:p@ss"
        proxies = {bench.server.url.replace("http:", "https:"): proxy.url}
        proxies[f"{bench.server.url}/simple"] = proxy.url.replace("//", "//zoe:p%40ss@")
        bench.network = bench.network._replace(proxy_for=proxies.__getitem__)
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("PIP_INDEX_URL", bench.server.url.replace("http:", "https:"))
            bench.refuses("The proxy wants a login")
        bench.refuses("lacks a package")
    assert f"{bench.server.url}/{WHEEL}" in proxy.asked
    assert bench.server.asked == []
    assert "p%40ss" not in "".join(bench.feedback.log)


def test_an_index_without_the_package_and_one_that_is_down_are_told_apart(bench, monkeypatch):
    bench.server.files.clear()
    bench.refuses("package index .* lacks one of the packages")
    with web_server({}) as closed:
        monkeypatch.setenv("PIP_INDEX_URL", f"{closed.url}/simple")
    bench.refuses("could not be downloaded. Check the connection")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("ERROR: [Errno 28] No space left on device", "disk is full"),
        (
            "ERROR: SSLError(SSLCertVerificationError(1, '[SSL: CERTIFICATE_VERIFY_FAILED]",
            "trusted",
        ),
    ],
)
def test_pips_other_failures_get_a_cause(line, words):
    cause, last_words = str(pip_failure(["Collecting numba", line])).splitlines()
    assert words in cause
    assert last_words == line
