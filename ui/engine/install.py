"""Installing the engine: a Python, the packages, the compiled kernels, and a trial."""

from __future__ import annotations

import shutil
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...core.common.errors import EngineError
from ...core.common.i18n import tr
from ...core.interface.messages import JobRequest
from ...core.interface.parameters import Algorithm
from ...core.interface.validation import COMPILE, READY, TRIAL
from . import client, download, pythons, unpack
from .host import Host, Network
from .installation import Installation
from .interpreter import Interpreter, python_in
from .locate import VARIABLE, find_engine, variable_comes_first
from .offline import OfflineFiles
from .pins import PYTHON_MEGABYTES, Pins, PythonArchive, Wheel, shipped_pins
from .process import Engine, EngineMissingError, no_answer
from .pythons import Python, UnfitPythonError
from .steps import USUAL_SECONDS, Feedback, InstallStep, OverdueError
from .systems import MINORS, PRIVATE_MINOR, Computer, Target

DISK_BYTES = 1e9  # for the downloads and the unpacked engine, side by side

# The part of the progress bar that each step fills, in per cent: about its share of the time.
_SEARCH, _GET_PYTHON, _UNPACK_PYTHON = (0, 2), (2, 7), (7, 10)
_GET_PIP, _GET_WHEELS, _UNPACK_WHEELS = (10, 10), (10, 45), (45, 60)
# Trying an engine fills the rest: so much for loading, then compiling, then the trial.
_LOADING_PCT, _TRIAL = 8, (96, 100)
_USUAL_COMPILING_SECONDS = 60


class Timeouts(NamedTuple):
    """How long the installer waits for each kind of step.

    Each is in seconds, and many times what an old computer with a virus scanner needs.
    """

    answer: float = 60  # for a Python to say what it is
    stall: float = 180  # for the next bytes of a download, a copy or an unpacking
    job: float = READY.seconds
    compiling: float = COMPILE.seconds


class InstallRequest(NamedTuple):
    """What the user asked for. `offline` is a folder of wheels, or an offline file."""

    offline: Path | None = None
    python: Path | None = None
    afresh: bool = False


class Ensured(NamedTuple):
    """An engine that works, and whether it had to be installed."""

    engine: Interpreter
    is_new: bool


def download_megabytes(computer: Computer) -> int:
    """The size of the packages, at the most.

    Raises `EngineError` if this computer cannot be served.
    """
    return max(map(shipped_pins().megabytes, computer.targets()))


class Installer:
    """Finds or builds an engine that works, and tells `feedback` how far it is."""

    def __init__(
        self,
        host: Host,
        network: Network,
        feedback: Feedback,
        pins: Pins | None = None,
        timeouts: Timeouts | None = None,
    ) -> None:
        self._host, self._network, self._feedback = host, network, feedback
        self._pins, self._timeouts = pins or shipped_pins(), timeouts or Timeouts()

    def ensure(self, request: InstallRequest) -> Ensured:
        """Leave a working engine in use, and install one only if that is needed or asked for."""
        offline = self._open(request.offline) if request.offline else None
        chosen = pythons.probe(request.python, self._searching()) if request.python else None
        present = None if request.afresh else self._present(chosen)
        engine = present or self._install(chosen, offline)
        named = self._host.variables.get(VARIABLE)
        if named and engine != Interpreter(Path(shutil.which(named) or named)):
            self._feedback.pushWarning(variable_comes_first())
        self._feedback.setProgress(100)
        return Ensured(engine, is_new=present is None)

    def _open(self, path: Path) -> OfflineFiles:
        step = self._on_disk(tr("Reading {file}", file=path.name), (0, 0))
        return step.perform(lambda report: OfflineFiles(path, self._pins))

    def _present(self, chosen: Python | None) -> Interpreter | None:
        """The engine that is there already, if it works."""
        if chosen and chosen.minor < min(MINORS):
            return None
        try:
            engine = Interpreter(chosen.path) if chosen else find_engine(self._host, self._pins)
        except EngineMissingError:
            return None
        try:
            self._try(engine, start=_SEARCH[1])
        except EngineError as error:
            self._feedback.pushInfo(str(error).splitlines()[0])
            return None
        self._feedback.pushInfo(tr("{python} has every package.", python=engine.python))
        return engine

    def _install(self, chosen: Python | None, offline: OfflineFiles | None) -> Interpreter:
        """On the chosen Python; or else on one that is found, and failing that a private one."""
        computer, installation = self._host.computer, Installation(self._host, self._pins)
        if chosen and installation.folder.resolve() in chosen.path.parent.resolve().parents:
            chosen = None  # it belongs to the engine that is about to be replaced
        targets = [chosen.target(computer)] if chosen else computer.targets()
        if offline:
            targets = offline.served(targets)
        if chosen:
            return self._build(installation, chosen, offline)
        found = pythons.first_suitable(self._host, targets, self._searching())
        archive = self._private_archive(targets, offline)
        base = found or archive
        if base is None:
            raise EngineError(
                tr(
                    "This computer has no Python that the packages in {path} are made for. Ask "
                    "for an offline file that holds a Python too (WITH_PYTHON).",
                    path=offline and offline.path,
                )
            )
        try:
            return self._build(installation, base, offline)
        except UnfitPythonError as unfit:
            if found is None or archive is None:
                raise
            cause = str(unfit)
        self._feedback.pushInfo(cause)
        try:
            return self._build(installation, archive, offline)
        except EngineError as error:
            again = tr("A private Python was tried too. {why}", why=error)
            raise EngineError(f"{cause}\n{again}") from error

    def _private_archive(
        self, targets: list[Target], offline: OfflineFiles | None
    ) -> PythonArchive | None:
        archives = (self._pins.pythons[t.system] for t in targets if t.minor == PRIVATE_MINOR)
        return next((each for each in archives if not offline or each.file in offline), None)

    def _build(
        self, installation: Installation, base: Python | PythonArchive, offline: OfflineFiles | None
    ) -> Interpreter:
        """One attempt, on one Python."""
        with installation.attempt() as folder:
            _check_room(folder)
            files = folder / "files"
            files.mkdir()
            python = base if isinstance(base, Python) else self._private(base, files, offline)
            self._feedback.pushInfo(tr("The engine's Python is {path}.", path=python.path))
            wheels = self._gather_wheels(python, files, offline)
            step = self._on_disk(
                tr("Unpacking {count} packages", count=len(wheels)), _UNPACK_WHEELS
            )
            engine, packages = self._environment(python, folder, step)
            step.perform(partial(unpack.unpack_wheels, wheels, files, packages))
            shutil.rmtree(files, ignore_errors=True)
            try:
                self._try(engine, start=_UNPACK_WHEELS[1])
            except OverdueError:
                raise
            except EngineError as error:
                cause = str(error).splitlines()[0]
                raise UnfitPythonError(
                    tr("The packages were installed, but do not work here: {why}", why=cause)
                ) from error
            installation.accept(engine, python.target(self._host.computer))
        return engine

    def _private(self, archive: PythonArchive, files: Path, offline: OfflineFiles | None) -> Python:
        """A Python for the engine alone, beside `files`."""
        if offline:
            step = self._on_disk(tr("Copying Python"), _GET_PYTHON)
            step.perform(partial(offline.copy, [archive.file], files))
        else:
            title = tr("Downloading Python: about {size} MB", size=PYTHON_MEGABYTES)
            download.download_python(
                archive, files, self._network, self._on_network(title, _GET_PYTHON)
            )
        step = self._on_disk(tr("Unpacking Python"), _UNPACK_PYTHON)
        program = step.perform(partial(unpack.unpack_python, archive, files, files.parent))
        return pythons.probe(program, step)

    def _gather_wheels(
        self, python: Python, files: Path, offline: OfflineFiles | None
    ) -> list[Wheel]:
        """Copy or download into `files` the wheels for this Python."""
        target = python.target(self._host.computer)
        if offline:
            wheels = offline.wheels(target)
            step = self._on_disk(tr("Copying the packages"), _GET_WHEELS)
            step.perform(partial(offline.copy, [wheel.file for wheel in wheels], files))
            return wheels
        step = self._on_network(tr("Preparing the download"), _GET_PIP)
        pip = download.find_pip(python, files, self._network, step)
        title = tr("Downloading the packages: {size} MB", size=self._pins.megabytes(target))
        wheels, step = self._pins.best(target), self._on_network(title, _GET_WHEELS)
        download.download_wheels(pip, wheels, target.minor, files, self._network, step)
        return wheels

    def _environment(
        self, python: Python, folder: Path, step: InstallStep
    ) -> tuple[Interpreter, Path]:
        """The engine, and the folder for its packages.

        On Windows a virtual environment would be tied to the folder of one release of QGIS.
        """
        if self._host.computer.family != "windows":
            command = [str(python.path), "-I", "-m", "venv", "--without-pip", str(folder)]
            if step.run(command, lambda: step.advance(0), quiet=True).succeeded:
                with suppress(StopIteration):
                    return Interpreter(python_in(folder)), next(folder.glob("lib/*/site-packages"))
        return Interpreter(python.path, folder / "packages"), folder / "packages"

    def _try(self, engine: Interpreter, start: float) -> None:
        """Load, compile and solve, from `start` per cent. Raises `EngineError` unless it works."""
        timeouts, silence = self._timeouts, no_answer(self._timeouts.job)
        slowness = tr(
            "Compiling had not finished after {seconds:.0f} seconds. Close other programs, and "
            "try again.",
            seconds=timeouts.compiling,
        )
        loaded = start + _LOADING_PCT
        step = partial(InstallStep, self._feedback)
        with Engine(engine) as running:
            title = tr("Loading the packages")
            _run_job(running, READY, step(title, (start, loaded), timeouts.job, silence))
            title = tr("Tuning the engine to this computer")
            compiling = step(title, (loaded, _TRIAL[0]), timeouts.compiling, slowness)
            _run_job(running, COMPILE, compiling, _USUAL_COMPILING_SECONDS)
            title = tr("Solving a small model with both solvers")
            _run_job(running, TRIAL, step(title, _TRIAL, timeouts.job, silence))

    def _searching(self) -> InstallStep:
        seconds = self._timeouts.answer
        overdue = tr("It gave no answer in {seconds:.0f} seconds.", seconds=seconds)
        return InstallStep(self._feedback, tr("Looking for a Python"), _SEARCH, seconds, overdue)

    def _on_network(self, title: str, span: tuple[float, float]) -> InstallStep:
        seconds = self._timeouts.stall
        cause = tr("Nothing was received for {seconds:.0f} seconds.", seconds=seconds)
        overdue = f"{cause} {download.check_the_connection()}"
        return InstallStep(self._feedback, title, span, seconds, overdue)

    def _on_disk(self, title: str, span: tuple[float, float]) -> InstallStep:
        seconds = self._timeouts.stall
        overdue = tr(
            "The disk did not answer for {seconds:.0f} seconds. A virus scanner or a network drive "
            "may be holding it up.",
            seconds=seconds,
        )
        return InstallStep(self._feedback, title, span, seconds, overdue)


def _run_job(
    engine: Engine, job: Algorithm, step: InstallStep, usual_seconds: float = USUAL_SECONDS
) -> None:
    """Run a job that takes no values. Raises `EngineError` with the cause if it fails."""
    request: JobRequest = {"kind": "run", "algorithm": job.id, "values": {}, "layers": {}}
    try:
        client.ask(engine, request, lambda news: None, lambda: step.creep(usual_seconds))
    except client.RequestError as error:
        step.log(error.details or str(error))
        raise EngineError(str(error)) from None


def _check_room(folder: Path) -> None:
    free = shutil.disk_usage(folder).free
    if free < DISK_BYTES:
        raise EngineError(
            tr(
                "The engine needs {needed:g} GB of disk, but {folder} has {free:.0f} MB free.",
                needed=DISK_BYTES / 1e9,
                folder=folder.parent,
                free=free / 1e6,
            )
        )
