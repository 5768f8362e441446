"""Showing that an engine works: it loads its packages, compiles its kernels and solves a model."""

from __future__ import annotations

from ...core.errors import EngineError
from ...core.interface.parameters import Algorithm
from ...core.words import tr
from .interpreter import Interpreter
from .process import Engine
from .steps import POLL_SECONDS, Step


def run_job(interpreter: Interpreter, job: Algorithm, step: Step) -> None:
    """Run a job that takes no values. Raises `EngineError` with the cause if it fails."""
    with Engine(interpreter) as engine:
        engine.send({"kind": "run", "algorithm": job.id, "values": {}, "layers": {}})
        while True:
            step.creep(usual_seconds=10)
            message = engine.receive(POLL_SECONDS)
            if message and message["kind"] == "error":
                step.log(message.get("details") or message["text"])
                raise EngineError(message["text"])
            if message and message["kind"] == "result":
                return


def compile_kernels(interpreter: Interpreter, step: Step) -> None:
    command = interpreter.command("care_districts.core.warm")
    output = step.run(command, lambda: step.creep(usual_seconds=60))
    if not output.succeeded:
        raise EngineError(tr("The engine could not be compiled: {why}", why=output.last_words))
