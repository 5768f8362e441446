"""The command's entry point: it sets the process up, and does what the arguments ask.

The engine's packages are imported only for a run, so that help and lists come at once.
"""

from __future__ import annotations

import io
import os
import signal
import sys
from contextlib import suppress
from typing import NoReturn, assert_never

from ...common import diagnostics, i18n
from ...common.about import VERSION
from ...common.errors import CareDistrictsError
from ...common.i18n import tr
from ...common.reporter import Reporter
from ...interface import ALGORITHMS
from ...interface.parameters import Algorithm
from ..reference import plain_help
from .arguments import RunRequest, Topic, UsageError, parse, usage
from .console import Console
from .locale import system_locale

FAILED, MISUSED, CANCELLED = 1, 2, 130  # exit codes; the last is the shell's for Ctrl-C


def main() -> NoReturn:
    """Run the command in this process, and exit with its code."""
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
    """Do what the arguments ask, and give the exit code."""
    console = Console(as_json="--json" in arguments, quiet="--quiet" in arguments)
    try:
        _dispatch(parse(arguments), console)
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


def _dispatch(request: RunRequest | Algorithm | Topic, console: Console) -> None:
    match request:
        case RunRequest():
            _run(request, console)
        case Algorithm():
            console.answer(f"{plain_help(request)}\n\n{i18n.translation_notice()}".strip(), request)
        case Topic.USAGE | Topic.LIST:
            titles = {key: tr(algorithm.title) for key, algorithm in sorted(ALGORITHMS.items())}
            text = "\n".join(f"  {key:<13} {title}" for key, title in titles.items())
            console.answer(usage(text) if request is Topic.USAGE else text, titles)
        case Topic.VERSION:
            console.answer(f"Care Districts {VERSION}", {"version": VERSION})
        case Topic.DIAGNOSTICS:
            facts = diagnostics.system_facts() | diagnostics.engine_facts()
            console.answer(diagnostics.as_text(facts), facts)
        case _:
            assert_never(request)


def _run(request: RunRequest, console: Console) -> None:
    from ...solvers.shared.compiling import announce_compiling
    from ..library.running import run_algorithm

    reporter = Reporter(console.show)
    announce_compiling(reporter)

    def keep_best(*_: object) -> None:
        signal.signal(signal.SIGINT, signal.default_int_handler)
        reporter.stop.set()

    if request.keep_best:
        signal.signal(signal.SIGINT, keep_best)
    outcome = run_algorithm(request.algorithm, request.values, reporter)
    console.finish(request.algorithm.id, outcome.record["settings"], outcome.values | outcome.paths)
