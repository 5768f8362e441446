"""The command `care-districts`, which takes the words of `qgis_process` and needs no QGIS."""

from __future__ import annotations

import io
import os
import signal
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, NoReturn

from ...common import diagnostics, i18n
from ...common.about import VERSION
from ...common.errors import CareDistrictsError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface import ALGORITHMS
from ..reference import plain_help
from .arguments import Request, UsageError, parse, usage
from .console import Console
from .locale import system_locale

if TYPE_CHECKING:
    from ...interface.parameters import Algorithm

FAILED, MISUSED, CANCELLED = 1, 2, 130


def main() -> NoReturn:
    # As in the plugin: the search uses the cores itself, and sums must not depend on their number.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Into a file or a pipe, Windows would write a code page that may lack a letter.
            redirected = os.name == "nt" and not stream.isatty()
            stream.reconfigure(encoding="utf-8" if redirected else None, errors="replace")
    i18n.use(system_locale())
    os.environ.update(i18n.locale_in_use().variables())
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    code = FAILED
    with suppress(BrokenPipeError):  # a reader such as `head` has seen enough
        code = execute(sys.argv[1:])
        sys.stdout.flush()
        if code != CANCELLED:
            sys.exit(code)
    os._exit(code)  # an orderly exit would wait for the solver's threads


def execute(arguments: list[str]) -> int:
    """Do what the words ask, and give the exit code."""
    console = Console(as_json="--json" in arguments, quiet="--quiet" in arguments)
    try:
        request = parse(arguments)
        if request.action == "run" and request.algorithm:
            _run(request.algorithm, request, console)
        else:
            _inform(request, console)
    except KeyboardInterrupt:
        console.fail(tr("Cancelled. Nothing was written."))
        return CANCELLED
    except CareDistrictsError as error:
        console.fail(str(error))
        return MISUSED if isinstance(error, UsageError) else FAILED
    except BrokenPipeError:
        raise
    except Exception as error:
        from ..worker import failure

        message = failure(error)
        console.fail(message["text"], message.get("details", ""))
        return FAILED
    return 0


def _run(algorithm: Algorithm, request: Request, console: Console) -> None:
    from ...solvers.shared.compiling import announce_compiling
    from ..library.running import carry_out

    reporter = Reporter(console.show)
    announce_compiling(reporter)

    def keep_best(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        reporter.stop.set()

    if request.keep_best:
        signal.signal(signal.SIGINT, keep_best)
    outcome = carry_out(algorithm, request.values, reporter)
    console.finish(algorithm.id, outcome.record["settings"], outcome.values | outcome.paths)


def _inform(request: Request, console: Console) -> None:
    if request.action == "version":
        console.answer(f"Care Districts {VERSION}", {"version": VERSION})
    elif request.action == "diagnostics":
        facts = diagnostics.system_facts() | diagnostics.engine_facts()
        console.answer(diagnostics.as_text(facts), facts)
    elif request.algorithm:
        text = f"{plain_help(request.algorithm)}\n\n{i18n.translation_notice()}"
        console.answer(text.strip(), request.algorithm)
    else:
        titles = {key: tr(algorithm.title) for key, algorithm in sorted(ALGORITHMS.items())}
        text = "\n".join(f"  {key:<13} {title}" for key, title in titles.items())
        console.answer(usage(text) if request.action == "help" else text, titles)
