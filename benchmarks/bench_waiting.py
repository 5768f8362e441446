"""How long a planner waits: Liège beside QGIS's own dissolve, and France's first valid plan.

Give `liege` or `france` to run only that. France is set beside an earlier commit, whose kernels are
compiled the first time.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from territories import ROOT, source

EARLIER = "f30ec4a"
_REPEATS = 3
# As for a user, Python keeps its bytecode.
_VARIABLES = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
_TO_FIRST_VALID_PLAN = """
import os, sys, care_districts

def listen(news):
    if news["kind"] == "best" and not news["text"].startswith(("Looking", "Balancing")):
        os._exit(0)

assert care_districts.__file__.startswith(os.environ["PYTHONPATH"])
layer, field, count = sys.argv[1:]
care_districts.design(
    layer, care_field=field, districts=int(count), empty_as_zero=True, listener=listen
)
"""


def timed(*command: object, **variables: str) -> tuple[float, bytes]:
    """The seconds that a program takes from its start to its end, and what it printed."""
    started = time.perf_counter()
    done = subprocess.run(
        list(map(str, command)), env=_VARIABLES | variables, capture_output=True, check=False
    )
    if done.returncode:
        raise SystemExit(done.stderr.decode())
    return time.perf_counter() - started, done.stdout


def liege(folder: Path) -> None:
    def run(algorithm: str, *values: str) -> tuple[float, bytes]:
        (output := folder / "liege.gpkg").unlink(missing_ok=True)
        files = f"INPUT={source('liege', 'communes')}", f"OUTPUT={output}"
        program = ROOT / "scripts/qgis_process"
        return timed(program, "--json", "run", algorithm, "--", *files, *values)

    design = "caredistricts:design", "CARE_FIELD=care_min", "DISTRICTS=8"
    objective = json.loads(run(*design)[1])["results"]["OBJECTIVE"]
    pairs = [(run(*design)[0], run("native:dissolve")[0]) for _ in range(_REPEATS)]
    ours, dissolve = map(median, zip(*pairs, strict=True))
    print(
        f"Liège in 8 districts through qgis_process: {ours:.2f} s, and its dissolve "
        f"{dissolve:.2f} s. Ratio {ours / dissolve:.2f}, objective {objective:.2f}."
    )


def france(folder: Path) -> None:
    def first_plan(plugin: Path, *case: object) -> float:
        command = sys.executable, "-P", "-c", _TO_FIRST_VALID_PLAN
        return timed(*command, *case, PYTHONPATH=str(plugin.parent))[0]

    earlier, now = (folder / each / "care_districts" for each in ("earlier", "now"))
    earlier.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", EARLIER], cwd=ROOT, capture_output=True)
    if archive.returncode:
        print(f"This copy does not have the commit {EARLIER}, so France is left out.")
        return
    subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
    now.parent.mkdir()
    now.symlink_to(ROOT)
    small = source("belgium", "brussels_sectors"), "pop_2024", 2  # to have all compiled
    case = source("france", "communes"), "population", 100
    for plugin in (earlier, now):
        first_plan(plugin, *small)
    pairs = [(first_plan(now, *case), first_plan(earlier, *case)) for _ in range(_REPEATS)]
    ours, before = map(median, zip(*pairs, strict=True))
    print(
        f"France in 100 districts, from Python's start to the first valid plan: {ours:.2f} s, and "
        f"{before:.2f} s at {EARLIER}. Ratio {ours / before:.3f}."
    )


def main() -> None:
    cases = {"liege": liege, "france": france}
    with tempfile.TemporaryDirectory() as folder:
        for name in sys.argv[1:] or cases:
            cases[name](Path(folder))


if __name__ == "__main__":
    main()
